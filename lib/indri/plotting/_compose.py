"""Putting panels on a page, with their titles, labels and colour bars."""

from collections.abc import Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from indri._core.errors import IndriError
from indri.plotting import _draw
from indri.plotting._page import Page, fitted, new_page
from indri.plotting._panels import Curve, Limits, Panel, balanced_row, cropped, inside, joined, overlaid
from indri.plotting._sections import Record

_SMALLEST_PANEL = 0.9  # inches, with its labels
_BAR_WIDTH = 0.8
_TICK_STEPS = (1, 2, 5, 10)


class Look(NamedTuple):
    """The options of `figure` that both kinds of page obey."""

    title: str | None
    titles: Sequence[str] | None
    labels: tuple[str | None, str | None]
    along: Limits
    across: Limits
    share: bool
    ncol: int | None
    width: float | None
    height: float | None
    dpi: float


def _titles(panels: Sequence[Panel], titles: Sequence[str] | None) -> list[tuple[str, str, str]]:
    """Each panel's three names, with `titles` for those of the records, the panels or the components."""
    names = [panel.names for panel in panels]
    records = len({panel.record for panel in panels})
    components = len({panel.place[1] for panel in panels})
    if titles is None:
        return [(name[0] if records > 1 else "", *name[1:]) for name in names]
    pairs = list(zip(panels, names, strict=True))
    if len(titles) == records:
        return [(titles[p.record], name[1], name[2] if components > 1 else "") for p, name in pairs]
    if len(titles) == records + components and components > 1:
        return [(titles[p.record], name[1], titles[records + p.place[1]]) for p, name in pairs]
    if len(titles) == len(panels):
        return [(title, "", "") for title in titles]
    if records == 1 and len(titles) == components:
        return [("", name[1], titles[panel.place[1]]) for panel, name in pairs]
    raise IndriError(
        f"titles= has {len(titles)} names; give one for each record ({records}) or each panel ({len(panels)})"
    )


def _open(
    look: Look, count: int, ncol: int, cell: tuple[float, float]
) -> tuple[Page, list[Axes], float, float]:
    """A titled page, its panels, and the inches of one across and down."""
    page, grid = new_page(count, ncol, cell, look.width, look.height, look.dpi)
    across, down = (page.get_figwidth() - 0.7) / ncol, (page.get_figheight() - 0.6) / -(-count // ncol)
    if min(across, down) < _SMALLEST_PANEL:
        raise IndriError(
            f"the page is too small for {count} panels; raise width= and height=, or change ncol="
        )
    if look.title:
        page.suptitle(fitted(look.title, 0.9 * page.get_figwidth()))
    for axes in grid:
        axes.xaxis.set_major_locator(MaxNLocator(min(int(across / 0.45), 9), steps=_TICK_STEPS))
        axes.yaxis.set_major_locator(MaxNLocator("auto", steps=_TICK_STEPS, min_n_ticks=3))
    return page, grid, across, down


def _label(
    grid: Sequence[Axes], labels: Sequence[tuple[str, str]], ncol: int, across: float, down: float
) -> None:
    """Give each panel its (horizontal, vertical) labels, but for those that a neighbour's make needless."""
    for number, (axes, (horizontal, vertical)) in enumerate(zip(grid, labels, strict=True)):
        left, below = number - 1, number + ncol
        if number % ncol and labels[left][1] == vertical and grid[left].get_ylim() == axes.get_ylim():
            axes.tick_params(labelleft=False)
            axes.yaxis.get_offset_text().set_visible(False)
        else:
            axes.set_ylabel(fitted(vertical, down))
        if below < len(grid) and labels[below][0] == horizontal and grid[below].get_xlim() == axes.get_xlim():
            axes.tick_params(labelbottom=False)
        else:
            axes.set_xlabel(fitted(horizontal, across))


def _chosen(given: str | None, default: str) -> str:
    return default if given is None else given


def section_page(
    panels: Sequence[Panel],
    ncol: int,
    look: Look,
    *,
    wiggles: bool,
    clip: float | None,
    pclip: float | None,
    db: float | None,
    cmap: str | None,
    bar: bool | None,
    barlabel: str,
    overlays: Sequence[Record],
) -> Page:
    """Images or wiggles, with axis 1 running down."""
    panels = [cropped(panel, look.along, look.across) for panel in panels]
    groups = [list(range(len(panels)))] if look.share else [[number] for number in range(len(panels))]
    scales = [
        _draw.Scale(-db, 0) if db else _draw.common_scale([panels[number] for number in group], clip, pclip)
        for group in groups
    ]
    bars = [not wiggles and (not scale.signed if bar is None else bar) for scale in scales]
    ncol = min(look.ncol or ncol, len(panels))
    nrow = -(-len(panels) // ncol)
    bar_room = _BAR_WIDTH * min(sum(bars), ncol) / ncol
    cell = ({1: 4.6, 2: 3.4, 3: 2.8}.get(ncol, 2.4) + bar_room, {1: 4.8, 2: 3.4}.get(nrow, 2.8))
    page, grid, across, down = _open(look, len(panels), ncol, cell)
    across -= bar_room

    for group, scale, with_bar in zip(groups, scales, bars, strict=True):
        for number in group:
            axes, panel = grid[number], panels[number]
            if wiggles:
                _draw.wiggle(axes, panel, scale, across, down)
            else:
                _draw.density(axes, panel, scale, cmap)
            _draw.frame(axes, panel, look.along, look.across, 1.5 if wiggles else 0.5)
            # Picks belong on the velocity panel, and not on the gather before it.
            if panel.labels == panels[-1].labels:
                _draw.overlay(axes, [overlaid(record, panel) for record in overlays])
        if with_bar:
            aspect = 7 * down * (nrow if look.share else 1)
            drawn = page.colorbar(scale.colours(cmap), ax=[grid[n] for n in group], aspect=aspect, pad=0.02)
            drawn.set_label(fitted(barlabel, down))
    for axes, names in zip(grid, _titles(panels, look.titles), strict=True):
        axes.set_title(fitted(joined(*names), across))
    labels = [(_chosen(look.labels[1], p.labels[1]), _chosen(look.labels[0], p.labels[0])) for p in panels]
    _label(grid, labels, ncol, across, down)
    return page


def curve_page(panels: Sequence[Panel], look: Look, quantity: str) -> Page:
    """One graph a component, holding the curves of all records and slices; without `share`, one a curve."""
    graphs: dict[int, list[Curve]] = {}
    headings: dict[int, tuple[str, str]] = {}
    several_slices = any(panel.place[0] for panel in panels)
    for number, (panel, names) in enumerate(zip(panels, _titles(panels, look.titles), strict=True)):
        key = panel.place[1] if look.share else number
        in_legend = 0 if not look.share else 2 if several_slices else 1
        shown = inside(panel.t, look.along, 1)
        name = fitted(joined(*names[:in_legend]), 3)
        graphs.setdefault(key, []).append(Curve(panel.t[shown], panel.values[0, shown], name))
        headings.setdefault(key, (joined(*names[in_legend:]), panel.labels[0]))

    ncol = min(look.ncol or balanced_row(len(graphs), 3), len(graphs))
    cell = (5.3 if ncol == 1 else 3.1, 3.2 if len(graphs) == ncol else 2.0)
    page, grid, across, down = _open(look, len(graphs), ncol, cell)
    shown_names: list[str] = []
    for axes, lines, (heading, _) in zip(grid, graphs.values(), headings.values(), strict=True):
        line_names = [line.name for line in lines]
        _draw.curves(axes, lines, look.along, look.across, legend=line_names != shown_names)
        shown_names = line_names
        axes.set_title(fitted(heading, across))
    if look.share:
        lows, highs = zip(*(axes.get_ylim() for axes in grid), strict=True)
        for axes in grid:
            axes.set_ylim(min(lows), max(highs))
    vertical = _chosen(look.labels[1], quantity)
    _label(grid, [(_chosen(look.labels[0], x), vertical) for _, x in headings.values()], ncol, across, down)
    return page
