"""Figs. 3-9 to 3-13: wavelet filter banks in one and two dimensions."""

from itertools import pairwise

import numpy as np
import pywt
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import indri
from indri.book import sketch

Block = tuple[float, float, str]
WAVELET = "db4"
LOW, HIGH = "Low-pass g\n↓2", "High-pass h\n↓2"
BOX = {"boxstyle": "round,pad=0.4", "facecolor": "#e3eef7", "edgecolor": "C0"}


def diagram(axes: Axes, *paths: list[Block]) -> None:
    """Boxes at (x, y), joined by arrows along each path."""
    blocks = dict.fromkeys(block for path in paths for block in path)
    boxes = {block: axes.text(*block, ha="center", va="center", bbox=BOX) for block in blocks}
    for start, end in dict.fromkeys(step for path in paths for step in pairwise(path)):
        ends = {"patchA": boxes[start].get_bbox_patch(), "patchB": boxes[end].get_bbox_patch()}
        axes.annotate("", end[:2], start[:2], arrowprops={"arrowstyle": "-|>", "color": "black", **ends})
    x, y, _ = zip(*blocks, strict=True)
    axes.set(xlim=(min(x) - 0.5, max(x) + 0.5), ylim=(min(y) - 0.6, max(y) + 0.6))
    axes.set_axis_off()


def tree(levels: int) -> Figure:
    """The filter bank, above the coefficients that it makes of the noisy sines."""
    noisy = indri.rsf.read("noisy.rsf")
    signal, duration = noisy.data.ravel(), noisy.data.size * noisy.axes[0].d
    approximation, *details = pywt.wavedec(signal, WAVELET, "periodization", levels)
    curves = {"Signal": signal} | {f"D{level}": detail for level, detail in enumerate(details[::-1], 1)}
    curves[f"A{levels}"] = approximation
    heights = [2 + 0.3 * levels] + [1] * len(curves)
    figure, (top, *graphs) = sketch.page(8, sum(heights) + 0.6, len(heights), height_ratios=heights)

    trunk: list[Block] = [(0, 0, "Signal")]
    branches = []
    for level in range(1, levels + 1):
        branches.append(
            [trunk[-1], (level, 1.5 - level, HIGH), (levels + 1, 1.5 - level, f"Detail D{level}")]
        )
        trunk.append((level, 0.5 - level, LOW))
    diagram(top, [*trunk, (levels + 1, 0.5 - levels, f"Approximation A{levels}")], *branches)

    for axes, (name, curve) in zip(graphs, curves.items(), strict=True):
        axes.plot(np.linspace(0, duration, curve.size, endpoint=False), curve, linewidth=0.8)
        axes.set(ylabel=f"{name}\n{curve.size} values", xlim=(0, duration))
        axes.tick_params(labelbottom=axes is graphs[-1])
    graphs[-1].set(xlabel="Time (s)")
    figure.align_ylabels()
    return figure


def fig3_9() -> Figure:
    return tree(1)


def fig3_10() -> Figure:
    return tree(3)


def fig3_11() -> Figure:
    figure, (top, bottom) = sketch.page(9, 4.8, 2)
    paths: list[list[Block]] = [
        [
            (0, 0, "Signal"),
            (1, y, analysis),
            (2.2, y, name),
            (3.4, y, f"↑2\nMirrored {letter}"),
            (4.2, 0, "+"),
            (5, 0, "Signal"),
        ]
        for y, analysis, name, letter in ((0.6, HIGH, "Detail", "h"), (-0.6, LOW, "Approximation", "g"))
    ]
    diagram(top, *paths)
    wavelet = pywt.Wavelet(WAVELET)
    g, h = (abs(np.fft.rfft(taps, 256)) ** 2 / 2 for taps in (wavelet.dec_lo, wavelet.dec_hi))
    for name, power in {"Low-pass branch": g, "High-pass branch": h, "Sum": g + h}.items():
        bottom.plot(np.linspace(0, 1, power.size), power, label=name)
    bottom.set(xlabel="Frequency (fraction of Nyquist)", ylabel="Gain", xlim=(0, 1))
    bottom.legend(loc="center left")
    return figure


def fig3_12() -> Figure:
    figure, axes = sketch.page(8, 3.8)
    filters = {"L": LOW, "H": HIGH}
    subbands = {
        "LL": "approximation",
        "LH": "horizontal edges",
        "HL": "vertical edges",
        "HH": "diagonal edges",
    }
    paths: list[list[Block]] = [
        [
            (0, 0, "Image"),
            (1, 1 if name[0] == "L" else -1, filters[name[0]]),
            (2, 1.5 - row, filters[name[1]]),
            (3, 1.5 - row, f"{name}\n{content}"),
        ]
        for row, (name, content) in enumerate(subbands.items())
    ]
    diagram(axes, *paths)
    for x, heading in ((1, "Along rows"), (2, "Down columns")):
        axes.text(x, 2.1, heading, ha="center", weight="bold")
    return figure


def fig3_13() -> Figure:
    gather = indri.rsf.read("gather.rsf")
    time, offset = (axis.coordinates for axis in gather.axes[:2])
    figure, (left, right) = sketch.page(10, 5, 1, 2)
    left.imshow(gather.data.T, vmin=-1, vmax=1, aspect="auto", extent=(*offset[[0, -1]], time[-1], 0))
    left.set(title="Gather", xlabel="Offset (m)", ylabel="Time (s)")

    def subband(name: str, values: np.ndarray, column: int, row: int) -> None:
        size, clip = len(values), np.percentile(abs(values), 99)
        x, y = column * size, row * size
        right.imshow(values, vmin=-clip, vmax=clip, aspect="auto", extent=(x, x + size, y + size, y))
        right.plot([x, x + size, x + size], [y + size, y + size, y], color="white", linewidth=1)
        right.text(x + 2, y + 2, name, va="top", fontsize=8, bbox={**BOX, "boxstyle": "round,pad=0.15"})

    approximation = gather.data.T
    for level in (1, 2, 3):
        approximation, details = pywt.dwt2(approximation, WAVELET, "periodization")
        for name, values, place in zip(("LH", "HL", "HH"), details, ((0, 1), (1, 0), (1, 1)), strict=True):
            subband(f"{name}{level}", values, *place)
    subband("LL3", approximation, 0, 0)
    right.set(title="Subbands", xlabel="Column", ylabel="Row", xlim=(0, offset.size), ylim=(time.size, 0))
    return figure


sketch.draw(globals())
