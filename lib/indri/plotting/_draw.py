"""Drawing one panel: as an image, as wiggle traces or as curves."""

from collections.abc import Sequence
from typing import NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize
from matplotlib.patheffects import withStroke

from indri._core.arrays import Array, Doubles
from indri._core.errors import IndriError, warn
from indri.plotting._panels import Curve, Panel
from indri.plotting._styles import Limits

_NEGLIGIBLE = 1e-6
_COLUMNS_FOR_IRREGULAR_OFFSETS = 2000
_PIXELS_PER_WIGGLE = 2
_WIDEST_SWING = 2.0  # trace spacings
_MOST_VECTOR_POINTS = 30_000
_MOST_MARKED_POINTS = 25
_OVERLAY_COLOURS = ("#e8000b", "#00d7ff", "#ffc400", "#ff7cf0")
_DASHES = ("-", "--", "-.", ":")


class Scale(NamedTuple):
    """The values at the two ends of the colour map."""

    low: float
    high: float

    @property
    def signed(self) -> bool:
        return self.low == -self.high

    def colours(self, cmap: str | None) -> ScalarMappable:
        name = cmap or ("gray_r" if self.signed else "viridis")
        if name not in mpl.colormaps:
            raise IndriError(
                f"cmap={name} is not known; use one of Matplotlib's, such as gray, RdBu or magma"
            )
        return ScalarMappable(Normalize(self.low, self.high), name)


def common_scale(panels: Sequence[Panel], clip: float | None, pclip: float | None) -> Scale:
    """From 0 if no value is negative. The clip is that of the first record that is not blank."""
    signed = any(panel.values.min() < 0 for panel in panels)
    first = min((panel.record for panel in panels if panel.values.any()), default=None)
    if clip is None and first is not None:
        sizes = np.abs(np.concatenate([panel.values.ravel() for panel in panels if panel.record == first]))
        # Mutes, dead traces and the empty part of a synthetic would otherwise pull the clip to zero.
        sizes = sizes[sizes > _NEGLIGIBLE * np.percentile(sizes[sizes > 0], 99.9)]
        clip = float(np.percentile(sizes, pclip or (99 if signed else 99.9)))
    clip = clip or 1
    return Scale(-clip if signed or first is None else 0, clip)


def _spacing(coordinates: Doubles) -> float:
    return float(coordinates[-1] - coordinates[0]) / (len(coordinates) - 1) if len(coordinates) > 1 else 1


def _ends(coordinates: Doubles, margin: float) -> tuple[float, float]:
    step = margin * _spacing(coordinates)
    return coordinates[0] - step, coordinates[-1] + step


def _limited(ends: tuple[float, float], limits: Limits) -> tuple[float, float]:
    """`ends` with the limits that are given, running the same way."""
    low, high = (end if limit is None else limit for end, limit in zip(sorted(ends), limits, strict=True))
    return (low, high) if ends[0] <= ends[1] else (high, low)


def frame(axes: Axes, panel: Panel, along: Limits, across: Limits, margin: float) -> None:
    """Axis 1 runs down. `margin` is the room beside the outer traces, in trace spacings."""
    axes.set_xlim(_limited(_ends(panel.x, margin), across))
    axes.set_ylim(_limited(_ends(panel.t, 0.5), along)[::-1])


def density(axes: Axes, panel: Panel, scale: Scale, cmap: str | None) -> None:
    values, (left, right) = panel.values, _ends(panel.x, 0.5)
    if not np.allclose(np.diff(panel.x), _spacing(panel.x), atol=0, rtol=1e-3):
        columns = np.linspace(left, right, 2 * _COLUMNS_FOR_IRREGULAR_OFFSETS + 1)[1::2]
        values = values[np.searchsorted((panel.x[1:] + panel.x[:-1]) / 2, columns)]
    shades = (values.T.astype(np.float64).clip(*scale) - scale.low) / (scale.high - scale.low)
    axes.imshow(
        shades.astype(np.float32),
        scale.colours(cmap).cmap,
        vmin=0,
        vmax=1,
        extent=(left, right, *_ends(panel.t, 0.5)[::-1]),
        aspect="auto",
        # This filter widens as the image shrinks, so that fine detail averages out and does not alias.
        interpolation="hanning",
        interpolation_stage="data",
    )


def _positive_lobes(t: Doubles, swing: Doubles) -> Array:
    """The outline, as (swing, t) points, of a trace's part above zero."""
    before = np.flatnonzero((swing[:-1] > 0) != (swing[1:] > 0))
    crossings = t[before] + (t[before + 1] - t[before]) * swing[before] / (swing[before] - swing[before + 1])
    points = np.insert(
        np.column_stack([swing, t]), before + 1, np.column_stack([0 * crossings, crossings]), 0
    )
    return np.vstack([[0, t[0]], points[points[:, 0] >= 0], [0, t[-1]]])


def wiggle(axes: Axes, panel: Panel, scale: Scale, across: float, down: float) -> None:
    """The clip swings a trace by one spacing, and peaks are filled on the right. Sizes are in inches."""
    step = -(-len(panel.x) * _PIXELS_PER_WIGGLE // max(int(across * axes.figure.dpi), 1))
    if step > 1:
        warn(f"{len(panel.x)} wiggles do not fit, so 1 in {step} is drawn; raise width=, or use type=density")
    x, spacing = panel.x[::step], step * _spacing(panel.x)
    swings = (panel.values[::step].astype(np.float64) / scale.high).clip(-_WIDEST_SWING, _WIDEST_SWING)
    traces = list(zip(x, swings, strict=True))
    lines = [np.column_stack([at + spacing * swing, panel.t]) for at, swing in traces]
    lobes = [_positive_lobes(panel.t, swing) * (spacing, 1) + (at, 0) for at, swing in traces]
    # Lines thin as traces or samples crowd, or they would merge with the filled peaks.
    weight = np.clip(72 * min(across / len(x) / 10, down / len(panel.t) * 0.8), 0.15, 0.6)
    for drawing in (
        PolyCollection(lobes, facecolors="black", linewidths=0, snap=False),
        LineCollection(lines, colors="black", linewidths=weight, snap=False),
    ):
        drawing.set_rasterized(swings.size > _MOST_VECTOR_POINTS)
        axes.add_collection(drawing, autolim=False)


def overlay(axes: Axes, records: Sequence[Sequence[Curve]]) -> None:
    """One colour a record, edged in white to show on any background."""
    edge = [withStroke(linewidth=2.2, foreground="white")]
    for number, curves in enumerate(records):
        colour, dash = _OVERLAY_COLOURS[number % 4], _DASHES[number % 4]
        for curve in curves:
            axes.plot(curve.values, curve.positions, dash, color=colour, linewidth=1.1, path_effects=edge)


def curves(axes: Axes, lines: Sequence[Curve], along: Limits, values: Limits, legend: bool) -> None:
    colours = len(mpl.rcParams["axes.prop_cycle"])
    for number, line in enumerate(lines):
        marker = "osD^v<>"[number % colours] if len(line.values) <= _MOST_MARKED_POINTS else ""
        dash = _DASHES[number // colours % len(_DASHES)]
        axes.plot(
            line.positions, line.values.astype(float), dash, marker=marker, markersize=3.5, linewidth=1.1
        )
    if all(len(line.values) > _MOST_MARKED_POINTS for line in lines):
        axes.margins(x=0)
    axes.set_xlim(*along)
    axes.set_ylim(*values)
    axes.grid(color="0.9", linewidth=0.5)
    named = [(drawn, line.name) for drawn, line in zip(axes.lines, lines, strict=True) if line.name]
    if legend and named:
        # Set afterwards, since a legend drops names that begin with an underscore.
        box = axes.legend([drawn for drawn, _ in named], ["name"] * len(named), loc="best")
        for text, (_, name) in zip(box.get_texts(), named, strict=True):
            text.set_text(name)
