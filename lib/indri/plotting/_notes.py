"""Text, arrows and boxes at the data's own coordinates."""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from indri._core.errors import IndriError, warn

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMS = {"text": "t,x,words", "arrow": "t0,x0,t1,x1[,words]", "box": "t0,x0,t1,x1[,words]"}
_COLOUR = "#e8000b"


class Note(NamedTuple):
    """`points` are (axis 1, axis 2) pairs. `panels` count from 0; none means those with the first's axes."""

    kind: str
    points: list[tuple[float, float]]
    words: str
    panels: list[int]


def _note(kind: str, typed: str) -> Note:
    count = 2 if kind == "text" else 4
    refusal = IndriError(f"{kind}={typed!r} cannot be read; give {kind}=[panels:]{_FORMS[kind]}")
    chosen = re.match(r"([\d, ]+):", typed)
    fields = typed[chosen.end() if chosen else 0 :].split(",", count)
    try:
        panels = [int(number) for number in chosen[1].split(",")] if chosen else []
        numbers = [float(field) for field in fields[:count]]
    except ValueError:
        raise refusal from None
    if len(fields) < count + (kind == "text") or not all(map(math.isfinite, numbers)):
        raise refusal
    return Note(kind, list(zip(numbers[::2], numbers[1::2], strict=True)), "".join(fields[count:]), panels)


def read_notes(**typed: str | Sequence[str]) -> list[Note]:
    return [
        _note(kind, each)
        for kind, given in typed.items()
        for each in ([given] if isinstance(given, str) else given)
    ]


def draw_note(axes: "Axes", note: Note, words: str, is_graph: bool) -> None:
    """In red, edged in white to show on any background."""
    from matplotlib.patches import Rectangle
    from matplotlib.patheffects import withStroke

    points = [point if is_graph else point[::-1] for point in note.points]
    start, end = points[0], points[-1]
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    # As shares of the frame, rightward and upward.
    places = [((x - left) / (right - left), (y - bottom) / (top - bottom)) for x, y in points]
    across, up = zip(*places, strict=True)
    outside = [max(shares) < 0 or min(shares) > 1 for shares in (across, up)]
    if any(outside) or (note.kind == "arrow" and not all(0 <= share <= 1 for share in across + up)):
        where = ",".join(f"{value:g}" for point in note.points for value in point)
        warn(f"{note.kind}={where} lies outside its panel and is left out; give axis 1 first, in its unit")
        return
    line = {"color": _COLOUR, "linewidth": 1.3, "path_effects": [withStroke(linewidth=3, foreground="white")]}
    anchor, align = places[0], ("center", "center")
    if note.kind == "arrow":
        axes.annotate("", end, start, arrowprops={"arrowstyle": "-|>", **line}).set_in_layout(False)
        align = ("center", "bottom" if up[0] >= up[1] else "top")
    elif note.kind == "box":
        axes.add_artist(Rectangle(start, end[0] - start[0], end[1] - start[1], fill=False, zorder=3, **line))  # type: ignore[arg-type]
        anchor, align = (max(min(across), 0) + 0.015, min(max(up), 1) - 0.01), ("left", "top")
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}
    label = axes.text(*anchor, words, transform=axes.transAxes, ha=align[0], va=align[1], color=_COLOUR)
    label.set(bbox=backing, in_layout=False, zorder=4)
