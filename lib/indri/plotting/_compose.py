"""Putting panels on a page, with their titles, labels and colour bars."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from indri._core.errors import IndriError
from indri.plotting import _draw
from indri.plotting._fonts import choose_fonts
from indri.plotting._layout import Cell
from indri.plotting._notes import Note, draw_note
from indri.plotting._overlays import Overlay, takes_overlays
from indri.plotting._page import Page, fitted, house_style, new_page
from indri.plotting._panels import Curve, cropped, inside, joined

_SMALLEST_PANEL = 0.9  # inches, with its labels
_BAR_WIDTH = 0.8
_TICK_STEPS = (1, 2, 5, 10)
# Inches for a label such as -3000.
_TICK_ROOM = 0.52


class Look(NamedTuple):
    """The options of `figure` that concern the whole page."""

    title: str | None
    width: float | None
    height: float | None
    dpi: float


class _Sheet(NamedTuple):
    """A page, its axes by their place in rows of `ncol`, and the inches of one across and down."""

    page: Page
    grid: dict[int, Axes]
    ncol: int
    across: float
    down: float


class _Shading(NamedTuple):
    """The places of the images or wiggles that share a scale."""

    places: list[int]
    scale: _draw.Scale
    has_bar: bool


def _open(look: Look, cells: Sequence[Cell | None], ncol: int, bars: int) -> _Sheet:
    nrow, bar_room = -(-len(cells) // ncol), _BAR_WIDTH * min(bars, ncol) / ncol
    if all(cell and cell.is_graph for cell in cells):
        size = (5.3 if ncol == 1 else 3.1, 3.2 if nrow == 1 else 2.0)
    else:
        size = ({1: 4.6, 2: 3.4, 3: 2.8}.get(ncol, 2.4) + bar_room, {1: 4.8, 2: 3.4}.get(nrow, 2.8))
    page, grid = new_page([bool(cell) for cell in cells], ncol, size, look.width, look.height, look.dpi)
    across, down = (page.get_figwidth() - 0.7) / ncol, (page.get_figheight() - 0.6) / nrow
    if min(across, down) < _SMALLEST_PANEL:
        raise IndriError(
            f"the page is too small for {len(grid)} panels; raise width= and height=, or change ncol="
        )
    if look.title:
        page.suptitle(fitted(look.title, 0.9 * page.get_figwidth()))
    ticks_across = min(max(int((across - bar_room) / _TICK_ROOM), 2), 9)
    for axes in grid.values():
        axes.xaxis.set_major_locator(MaxNLocator(ticks_across, steps=_TICK_STEPS))
        axes.yaxis.set_major_locator(MaxNLocator("auto", steps=_TICK_STEPS, min_n_ticks=3))
    return _Sheet(page, grid, ncol, across - bar_room, down)


def _sharing(cells: Mapping[int, Cell]) -> list[list[int]]:
    """The places of each set of cells that have one scale."""
    sets: dict[tuple[int, int | None], list[int]] = {}
    for place, cell in cells.items():
        sets.setdefault((cell.role.group, None if cell.role.style.share else place), []).append(place)
    return list(sets.values())


def _shading(cells: Mapping[int, Cell], places: list[int]) -> _Shading:
    style = cells[places[0]].role.style
    panels = [cropped(cells[place].panels[0], style.along, style.across) for place in places]
    scale = _draw.Scale(-style.db, 0) if style.db else _draw.common_scale(panels, style.clip, style.pclip)
    coloured = any(cells[place].role.style.type != "wiggle" for place in places)
    return _Shading(places, scale, coloured and (not scale.signed if style.bar is None else style.bar))


def _draw_sections(sheet: _Sheet, cells: Mapping[int, Cell], shading: _Shading) -> None:
    """Images or wiggles, with axis 1 running down."""
    for place in shading.places:
        axes, style = sheet.grid[place], cells[place].role.style
        panel = cropped(cells[place].panels[0], style.along, style.across)
        if style.type == "wiggle":
            _draw.wiggle(axes, panel, shading.scale, sheet.across, sheet.down)
        else:
            _draw.density(axes, panel, shading.scale, style.cmap)
        _draw.frame(axes, panel, style.along, style.across, 1.5 if style.type == "wiggle" else 0.5)
        axes.set_title(fitted(joined(*panel.names), sheet.across))
    if shading.has_bar:
        rows = shading.places[-1] // sheet.ncol - shading.places[0] // sheet.ncol + 1
        beside = [sheet.grid[place] for place in shading.places]
        colours = shading.scale.colours(style.cmap)
        bar = sheet.page.colorbar(colours, ax=beside, aspect=7 * sheet.down * rows, pad=0.02)
        bar.set_label(fitted(style.quantity, sheet.down))


def _draw_graphs(sheet: _Sheet, cells: Mapping[int, Cell], places: list[int]) -> None:
    """Graphs with one range of values. A legend is not repeated."""
    style, shown_names = cells[places[0]].role.style, [""]
    several_slices = any(panel.place[0] for place in places for panel in cells[place].panels)
    in_legend = 0 if not style.share else 2 if several_slices else 1
    for place in places:
        lines = []
        for panel in cells[place].panels:
            shown, name = inside(panel.t, style.along, 1), fitted(joined(*panel.names[:in_legend]), 3)
            lines.append(Curve(panel.t[shown], panel.values[0, shown], name))
        names = [line.name for line in lines]
        _draw.curves(sheet.grid[place], lines, style.along, style.across, legend=names != shown_names)
        shown_names = names
        sheet.grid[place].set_title(fitted(joined(*cells[place].panels[0].names[in_legend:]), sheet.across))
    lows, highs = zip(*(sheet.grid[place].get_ylim() for place in places), strict=True)
    for place in places:
        sheet.grid[place].set_ylim(min(lows), max(highs))


def _labels(cell: Cell) -> tuple[str, str]:
    """The horizontal one and the vertical."""
    style, (first, second) = cell.role.style, cell.panels[0].labels
    first = first if style.label1 is None else style.label1
    second = (style.quantity if cell.is_graph else second) if style.label2 is None else style.label2
    return (first, second) if cell.is_graph else (second, first)


def _label(sheet: _Sheet, labels: Mapping[int, tuple[str, str]]) -> None:
    """Give each panel its labels, but for those that a neighbour's make needless."""
    grid = sheet.grid
    for place, (horizontal, vertical) in labels.items():
        axes, left, below = grid[place], place - 1 if place % sheet.ncol else -1, place + sheet.ncol
        if left in grid and labels[left][1] == vertical and grid[left].get_ylim() == axes.get_ylim():
            axes.tick_params(labelleft=False)
            axes.yaxis.get_offset_text().set_visible(False)
        else:
            axes.set_ylabel(fitted(vertical, sheet.down))
        if below in grid and labels[below][0] == horizontal and grid[below].get_xlim() == axes.get_xlim():
            axes.tick_params(labelbottom=False)
        else:
            axes.set_xlabel(fitted(horizontal, sheet.across))


def _annotate(sheet: _Sheet, cells: Mapping[int, Cell], note: Note) -> None:
    places = list(cells)
    if any(number >= len(places) for number in note.panels):
        raise IndriError(f"{note.kind}= names panel {max(note.panels)}; give 0 to {len(places) - 1}")
    like_first = [place for place in places if _labels(cells[place]) == _labels(cells[0])]
    for place in [places[number] for number in note.panels] or like_first:
        draw_note(sheet.grid[place], note, fitted(note.words, sheet.across), cells[place].is_graph)


def compose(
    laid_out: Sequence[Cell | None], ncol: int, look: Look, overlays: Sequence[Overlay], notes: Sequence[Note]
) -> Page:
    cells = {place: cell for place, cell in enumerate(laid_out) if cell}
    sections = {place: cell for place, cell in cells.items() if not cell.is_graph}
    shadings = [_shading(cells, places) for places in _sharing(sections)]
    with house_style():
        sheet = _open(look, laid_out, ncol, sum(shading.has_bar for shading in shadings))
        for shading in shadings:
            _draw_sections(sheet, cells, shading)
        for places in _sharing({place: cell for place, cell in cells.items() if cell.is_graph}):
            _draw_graphs(sheet, cells, places)
        given = [cell.panels[0] for cell in sections.values() if not cell.is_difference]
        for place, cell in sections.items():
            if takes_overlays(cell.panels[0], given):
                _draw.overlay(sheet.grid[place], [overlay.on(cell.panels[0]) for overlay in overlays])
        for note in notes:
            _annotate(sheet, cells, note)
        _label(sheet, {place: _labels(cell) for place, cell in cells.items()})
        choose_fonts(sheet.page)
    return sheet.page
