"""Figs. 3-19 and 3-21: the shearlets' tiles and shears."""

import numpy as np
from matplotlib.figure import Figure
from panels import show_image, show_spectrum

import indri
from indri.book import sketch


def best_matches(coefficients: np.ndarray, scale: int) -> list[np.ndarray]:
    """Each shearlet of a scale, shifted to its largest coefficient."""
    frame = indri.ShearletFrame(coefficients.shape[1:])
    shearlets = []
    for index, band in enumerate(frame.bands):
        if band.scale == scale:
            # Rounding settles the tie between the opposite sides of a symmetric image.
            largest = coefficients[index].round(4).argmax()
            single = np.zeros_like(coefficients)
            single[index].flat[largest] = 1
            shearlets.append(frame.adjoint(single))
    return shearlets


def fig3_19() -> Figure:
    frame = indri.ShearletFrame((511, 511), nscale=3)
    windows = np.array([frame.window(band) for band in range(len(frame.bands))])
    strongest = windows.argmax(axis=0)
    scales = np.array([band.scale for band in frame.bands])
    figure, (left, right) = sketch.page(10.5, 4.2, 1, 2)
    tiles = show_spectrum(left, scales[strongest], "Tiles", "Blues")
    tiles.set(clim=(-1, 5), interpolation="nearest")
    bar = figure.colorbar(tiles, boundaries=np.arange(-1.5, 3), label="Scale j")
    bar.set_ticks(range(-1, 3), labels=["Low-pass", "0", "1", "2"])
    figure.colorbar(show_spectrum(right, windows[15], "The window of j = 2, k = 2", "Oranges"), label="Gain")
    borders = (strongest != np.roll(strongest, 1, 0)) | (strongest != np.roll(strongest, 1, 1))
    for axes in (left, right):
        show_spectrum(axes, np.ones(borders.shape), axes.get_title()).set(clim=(0, 1), alpha=0.8 * borders.T)
    return figure


def fig3_21() -> Figure:
    octagon = indri.rsf.read("octagon.rsf").data
    shearlets = best_matches(indri.rsf.read("sides.rsf").data, scale=1)
    figure, panels = sketch.page(10, 5.4, 2, 4, sharex=True, sharey=True)
    for shear, (axes, shearlet) in enumerate(zip(panels.flat, shearlets, strict=True), 1):
        show_image(axes, shearlet, f"Shear {shear}", clip=0.6 * np.max(shearlets))
        axes.contour(octagon.T, [0.5], colors="C1", linewidths=0.6)
        axes.label_outer()
    return figure


if __name__ == "__main__":
    sketch.draw(globals())
