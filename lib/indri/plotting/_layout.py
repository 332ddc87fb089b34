"""Which panels share a frame, and where each frame stands on the page."""

from collections.abc import Sequence
from typing import NamedTuple

from indri.plotting._panels import Panel, balanced_row
from indri.plotting._styles import GRAPHS, Style

_LONGEST_ROW = 6


class Role(NamedTuple):
    """A drawn record's style and group. A difference has the number of the `result` that was subtracted."""

    style: Style
    group: int
    result: int | None = None


class Cell(NamedTuple):
    """One frame: an image, a set of wiggles, or a graph of one or more panels."""

    panels: list[Panel]
    role: Role

    @property
    def is_graph(self) -> bool:
        return self.role.style.type in GRAPHS

    @property
    def is_difference(self) -> bool:
        return self.role.result is not None and not self.is_graph


def _cells(panels: Sequence[Panel], roles: Sequence[Role]) -> list[Cell]:
    """A group's curves share one graph a component."""
    cells: dict[object, Cell] = {}
    for number, panel in enumerate(panels):
        role = roles[panel.record]
        key = (role.group, panel.place[1]) if role.style.type in GRAPHS and role.style.share else number
        cells.setdefault(key, Cell([], role)).panels.append(panel)
    return list(cells.values())


def _differences_under(cells: Sequence[Cell], ncol: int) -> list[Cell | None]:
    under = {(cell.role.result, cell.panels[0].place): cell for cell in cells if cell.is_difference}
    upper = [cell for cell in cells if not cell.is_difference]
    grid: list[Cell | None] = []
    for start in range(0, len(upper), ncol):
        row = upper[start : start + ncol]
        lower = [under.get((cell.panels[0].record, cell.panels[0].place)) for cell in row]
        gap = [None] * (ncol - len(row))
        grid += [*row, *gap, *lower, *gap] if any(lower) else [*row, *gap]
    return grid


def _differences_beside(cells: Sequence[Cell]) -> list[Cell | None]:
    """Each follows the records of its own group."""

    def kin(cell: Cell) -> object:
        return cell.role.group, cell.panels[0].place

    last = {kin(cell): number for number, cell in enumerate(cells) if not cell.is_difference}
    order = sorted(range(len(cells)), key=lambda n: last[kin(cells[n])] if cells[n].is_difference else n)
    return [cells[number] for number in order]


def lay_out(
    panels: Sequence[Panel], roles: Sequence[Role], row: int, ncol: int | None
) -> tuple[list[Cell | None], int]:
    """The frames in reading order, with None for a gap, and how many make a row. `row` is `arrange`'s."""
    cells = _cells(panels, roles)
    if all(cell.is_graph for cell in cells):
        return [*cells], min(ncol or balanced_row(len(cells), 3), len(cells))
    in_columns = row == len(roles) < len(panels)
    # What belongs in one row: the frames of one slice and component if files make columns, else all.
    first = [cell for cell in cells if not in_columns or cell.panels[0].place == (0, 0)]
    subtracted = [cell.role.group for cell in first if cell.is_difference]
    if subtracted and (ncol < len(first) if ncol else len(set(subtracted)) < len(subtracted)):
        given = len(first) - len(subtracted)
        ncol = min(ncol or balanced_row(given, _LONGEST_ROW), given)
        return _differences_under(cells, ncol), ncol
    if in_columns or subtracted:
        row = len(first)
    elif len(cells) < len(panels):
        row = balanced_row(len(cells))
    return _differences_beside(cells), min(ncol or row, len(cells))
