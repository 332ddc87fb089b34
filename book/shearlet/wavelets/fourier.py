"""Figs. 3-5 to 3-8: signals in time, in frequency and in both."""

import numpy as np
import pywt
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

import indri
from indri.book import sketch


def fig3_5() -> Figure:
    signal = indri.rsf.read("in-turn.rsf")
    trace, time, dt = signal.data.ravel(), signal.axes[0].coordinates, signal.axes[0].d
    window, padded_length = np.hanning(401), 2000
    half = window.size // 2
    pieces = np.lib.stride_tricks.sliding_window_view(np.pad(trace, half), window.size)
    amplitude = 2 * abs(np.fft.rfft(pieces * window, padded_length)) / window.sum()
    frequency = np.fft.rfftfreq(padded_length, dt)
    shown = frequency <= 70

    figure, (top, bottom) = sketch.page(8, 5.2, 2, sharex=True, height_ratios=(1, 2))
    top.plot(time, trace, linewidth=1)
    top.set(ylabel="Amplitude")
    image = bottom.pcolormesh(time, frequency[shown], amplitude[:, shown].T, cmap="viridis")
    bottom.set(xlabel="Time (s)", ylabel="Frequency (Hz)", xlim=(0, 2))
    figure.colorbar(image, ax=bottom, label="Amplitude")
    for centre in (0.75, 1.25, 1.75):
        top.fill_between(centre + dt * np.arange(-half, half + 1), window, color="C1", alpha=0.35)
        bottom.axvline(centre, color="C1", linestyle="--")
    return figure


def fig3_6() -> Figure:
    _, wavelet, time = pywt.Wavelet("db10").wavefun(level=7)
    figure, (left, right) = sketch.page(8, 2.8, 1, 2, sharex=True, sharey=True)
    left.plot(time, np.sin(2 * np.pi * pywt.central_frequency("db10") * time))
    left.set(title="Wave", xlabel="Time (s)", ylabel="Amplitude", xlim=(2, 17))
    right.plot(time, wavelet)
    right.set(title="Wavelet", xlabel="Time (s)")
    return figure


def fig3_7() -> Figure:
    samples = 16
    # The edges of the frequency bands, in steps of one Fourier coefficient. A band n steps wide has n cells.
    tilings = {
        "(a) Time samples": [0, samples],
        "(b) Fourier": range(samples + 1),
        "(c) Short-time Fourier": range(0, samples + 1, 4),
        "(d) Wavelet": [0, 1, 2, 4, 8, samples],
    }
    figure, panels = sketch.page(10, 2.9, 1, 4, sharex=True, sharey=True)
    for axes, (title, edges) in zip(panels, tilings.items(), strict=True):
        for low, cells in zip(edges, np.diff(edges), strict=False):
            duration, band = samples / cells, cells / samples
            for cell in range(cells):
                corner = (cell * duration, low / samples)
                axes.add_patch(Rectangle(corner, duration, band, facecolor="#e3eef7", edgecolor="C0"))
        axes.set(title=title, xlabel="Time (samples)", xlim=(0, samples), xticks=range(0, samples + 1, 4))
    panels[0].set(ylabel="Frequency (fraction of Nyquist)", ylim=(0, 1))
    return figure


def fig3_8() -> Figure:
    scales = 2 ** np.arange(5)
    figure, axes = sketch.page(8, 3.2)
    for scale in scales:
        shifts = np.arange(0, 65, scale)
        axes.plot(shifts, np.full(shifts.size, scale), "o", color="C0", markersize=4)
    axes.set_yscale("log", base=2)
    axes.set_yticks(scales, map(str, scales))
    axes.set(xlabel="Shift τ (samples)", ylabel="Scale s (samples)", xticks=range(0, 65, 8))
    return figure


sketch.draw(globals())
