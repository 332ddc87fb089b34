"""Figs. 3-14 to 3-18: wavelets, ridgelets and curvelets."""

import numpy as np
import pywt
from curvelets.numpy import UDCT
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from panels import amplitude_spectrum, show_image, show_spectrum

import indri
from indri.book import sketch

ANGLES = np.arange(-22.5, 157.5, 1.5)


def mexican_hat(u: np.ndarray) -> np.ndarray:
    return (1 - u**2) * np.exp(-(u**2) / 2)


def radon(image: np.ndarray) -> np.ndarray:
    """(angle, distance) projections of a square image, from radial lines of its spectrum."""
    size = len(image)
    pixels, radii = np.arange(size) - size // 2, np.fft.rfftfreq(3 * size // 2)
    lines = []
    for angle in np.radians(ANGLES):
        along_x, along_y = (
            np.exp(-2j * np.pi * np.outer(radii * f(angle), pixels)) for f in (np.cos, np.sin)
        )
        lines.append((along_x @ image * along_y).sum(axis=1))
    return np.fft.fftshift(np.fft.irfft(lines), axes=1)


def ridgelets(projections: np.ndarray, scale: float = 1.5) -> np.ndarray:
    """One scale of the wavelet transform of each projection."""
    wavelet = mexican_hat(np.arange(-10, 11) / scale)
    return np.array([np.convolve(projection, wavelet, "same") for projection in projections])


def show_projections(axes: Axes, values: np.ndarray, title: str) -> None:
    reach, clip = values.shape[1] / 2, abs(values).max()
    axes.imshow(values.T, vmin=-clip, vmax=clip, aspect="auto", extent=(ANGLES[0], ANGLES[-1], reach, -reach))
    axes.set(title=title, xlabel="Angle (degrees)", ylabel="Distance (pixels)", xticks=range(0, 136, 45))
    axes.set_box_aspect(1)


def fig3_14() -> Figure:
    octagon = indri.rsf.read("octagon.rsf").data
    subbands = pywt.dwtn(np.roll(octagon, 1, (0, 1)), "haar")
    figure, axes = sketch.page(10, 5.2, 2, 4)
    grid = axes[0, 0].get_gridspec()
    for covered in axes[:, :2].flat:
        covered.remove()
    show_image(figure.add_subplot(grid[:, :2]), octagon, "(a) Octagon")
    show_image(axes[0, 2], subbands["aa"], "(b) LL")
    for panel, key, name in ((axes[0, 3], "da", "HL"), (axes[1, 2], "ad", "LH"), (axes[1, 3], "dd", "HH")):
        show_image(panel, subbands[key], name, clip=0.3)
    return figure


def fig3_15() -> Figure:
    transform = UDCT(shape=(128, 128), num_scales=4, wedges_per_direction=3)
    coefficients = transform.forward(np.zeros(transform.shape))
    wedge = coefficients[2][1][1]
    wedge[wedge.shape[0] // 2, wedge.shape[1] // 2] = 1
    curvelet = np.asarray(transform.backward(coefficients))
    figure, (left, right) = sketch.page(8.4, 4, 1, 2)
    show_image(left, curvelet, "(a) In space")
    show_spectrum(right, amplitude_spectrum(curvelet), "(b) In frequency")
    return figure


def fig3_16() -> Figure:
    x, y = np.indices((128, 128)) - 64
    # Scale a, direction theta and shift b of eq. 3-8.
    variants = {
        "(a) Ridgelet": (5, 30, 0),
        "(b) Rotated": (5, 110, 0),
        "(c) Dilated": (12, 30, 0),
        "(d) Shifted": (5, 30, 30),
    }
    figure, panels = sketch.page(10, 2.9, 1, 4, sharey=True)
    for axes, (title, (a, theta, b)) in zip(panels, variants.items(), strict=True):
        across = x * np.cos(np.radians(theta)) + y * np.sin(np.radians(theta))
        show_image(axes, mexican_hat((across - b) / a) / np.sqrt(a), title, clip=5**-0.5)
        axes.label_outer()
    return figure


def fig3_17() -> Figure:
    octagon = indri.rsf.read("octagon.rsf").data
    projections = radon(octagon)
    figure, axes = sketch.page(8, 7.4, 2, 2)
    show_image(axes[0, 0], octagon, "1. Image")
    show_spectrum(axes[0, 1], np.log1p(amplitude_spectrum(octagon)), "2. Radial lines of its 2-D spectrum")
    for angle in np.radians(ANGLES[::10]):
        ends = np.array([-0.48, 0.48])
        axes[0, 1].plot(ends * np.cos(angle), ends * np.sin(angle), color="C1", linewidth=0.7)
    show_projections(axes[1, 0], projections, "3. Inverse 1-D FFTs: Radon")
    show_projections(axes[1, 1], ridgelets(projections), "4. 1-D wavelets: ridgelet")
    return figure


def fig3_18() -> Figure:
    disc = np.clip(45.5 - np.hypot(*(np.indices((128, 128)) - 64)), 0, 1)
    smooth, *levels = pywt.mra2(disc, "sym4", 3, transform="swt2")
    coarse, middle, fine = np.sum(levels, axis=1)
    figure, axes = sketch.page(10, 6.4, 2, 3)
    show_image(axes[0, 0], disc, "Image")
    show_image(axes[1, 0], smooth, "Low-pass, kept as it is")
    for (blocks, transform), name, subband, size in (
        (axes[0, 1:], "Coarse", coarse, 32),
        (axes[1, 1:], "Fine", middle + fine, 16),
    ):
        show_image(blocks, subband, f"{name} subband in blocks")
        for edge in np.arange(size, len(disc), size) - 0.5:
            blocks.axhline(edge, color="white", linewidth=0.5)
            blocks.axvline(edge, color="white", linewidth=0.5)
        x, y = 96 - size, 96
        blocks.add_patch(Rectangle((x - 0.5, y - 0.5), size, size, fill=False, edgecolor="C1", linewidth=2))
        block = subband[x : x + size, y : y + size]
        show_projections(transform, ridgelets(radon(block), size / 16), "Ridgelets of the marked block")
    return figure


sketch.draw(globals())
