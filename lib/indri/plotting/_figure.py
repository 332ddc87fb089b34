"""One call from records to a finished picture."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice, check_range
from indri.plotting import _display
from indri.plotting._panels import arrange, at_offsets
from indri.plotting._sections import Record, Sections, as_record, cut, default_plane, long_axes

if TYPE_CHECKING:
    from indri.plotting._page import Page

TYPES = ("density", "wiggle", "spectrum", "fk", "curve")


def figure(
    *data: ArrayLike | Record,
    axes: Sequence[Axis] | None = None,
    type: str | None = None,
    diff: bool = False,
    caxis: int | None = None,
    component: Sequence[int] | int | None = None,
    slice: Sequence[int] | int | None = None,
    plane: Sequence[int] | None = None,
    offset: ArrayLike | None = None,
    overlay: ArrayLike | list[ArrayLike] = (),
    min1: float | None = None,
    max1: float | None = None,
    min2: float | None = None,
    max2: float | None = None,
    tpow: float = 0.0,
    agc: float | None = None,
    clip: float | None = None,
    pclip: float | None = None,
    db: float | None = None,
    share: bool = True,
    cmap: str | None = None,
    bar: bool | None = None,
    barlabel: str | None = None,
    title: str | None = None,
    titles: Sequence[str] | None = None,
    label1: str | None = None,
    label2: str | None = None,
    ncol: int | None = None,
    width: float | None = None,
    height: float | None = None,
    dpi: float = 150.0,
) -> "Page":
    """A Matplotlib `Figure` of one or more records, side by side at one clip. Keep it with `savefig`.

    A record is a `Dataset`, or an array shaped ([component,] [y,] x, t) that `axes` describes, time first.
    `overlay` is a record, or a list of them, whose traces are positions across the panel. The other options
    are those of `sffigure`. All text is drawn as it is, with no markup.
    """
    if not data:
        raise IndriError("there is nothing to draw; give one or more records")
    positive = {"agc": agc, "clip": clip, "ncol": ncol, "width": width, "height": height}
    for name, value in positive.items():
        check_range(name, value, above=0)
    for number, low, high in ((1, min1, max1), (2, min2, max2)):
        check_range(f"min{number}", low)
        check_range(f"max{number}", high, above=low)
    check_range("tpow", tpow)
    check_range("pclip", pclip, above=0, most=100)
    check_range("db", db, above=0, most=300)
    check_range("dpi", dpi, least=20, most=10_000)
    records = [as_record(record, axes, caxis) for record in data]
    kind = type or ("density" if len(plane or long_axes(records[0])) > 1 else "curve")
    check_choice("type", kind, TYPES)
    rank = 1 if kind == "curve" else 2
    if plane and len(plane) != rank:
        raise IndriError(f"plane= has {len(plane)} values; give {rank} for type={kind}")
    curves: list[ArrayLike] = list(overlay) if isinstance(overlay, list | tuple) else [overlay]
    _refuse_unused(kind, offset=offset is not None, overlay=bool(curves), db=db is not None)

    sections = [cut(record, plane or default_plane(record, rank), slice, component) for record in records]
    titles = [titles] if isinstance(titles, str) else titles
    if diff and titles is not None and len(titles) == len(sections):
        sections, titles = (
            [each._replace(name=name) for each, name in zip(sections, titles, strict=True)],
            None,
        )
    sections = _displayed(sections, kind, diff=diff, tpow=tpow, agc=agc, db=db, share=share)
    panels, row = arrange(sections)
    if offset is not None:
        panels = [at_offsets(panel, offset) for panel in panels]
    overlays = [as_record(record, [sections[-1].along], 0) for record in curves]

    # Matplotlib takes longer to import than bad input takes to refuse.
    from indri.plotting._compose import Look, curve_page, section_page
    from indri.plotting._fonts import choose_fonts
    from indri.plotting._page import house_style

    look = Look(title, titles, (label1, label2), (min1, max1), (min2, max2), share, ncol, width, height, dpi)
    quantity = "Amplitude (dB)" if db else "Amplitude" if kind in ("spectrum", "fk") else ""
    quantity = quantity if barlabel is None else barlabel
    with house_style():
        if kind in ("curve", "spectrum"):
            page = curve_page(panels, look, quantity)
        else:
            page = section_page(
                panels,
                row,
                look,
                wiggles=kind == "wiggle",
                clip=clip,
                pclip=pclip,
                db=db,
                cmap=cmap,
                bar=bar,
                barlabel=quantity,
                overlays=overlays,
            )
        choose_fonts(page)
    return page


def _refuse_unused(kind: str, **given: bool) -> None:
    users = {
        "offset": ("density", "wiggle"),
        "overlay": ("density", "wiggle", "fk"),
        "db": ("density", "spectrum", "fk", "curve"),
    }
    for name, kinds in users.items():
        if given[name] and kind not in kinds:
            raise IndriError(f"{name}= does not apply to type={kind}; use it with {', '.join(kinds)}")


def _displayed(
    records: list[Sections],
    kind: str,
    *,
    diff: bool,
    tpow: float,
    agc: float | None,
    db: float | None,
    share: bool,
) -> list[Sections]:
    given = len(records)
    if diff:
        records = records + _display.differences(records)
    if tpow:
        records = [_display.with_time_power(record, tpow) for record in records]
    if agc:
        records = [
            _display.with_agc(record, records[:given] if share else [record], agc) for record in records
        ]
    if transform := {"spectrum": _display.amplitude_spectrum, "fk": _display.fk_spectrum}.get(kind):
        records = [transform(record) for record in records]
    if db:
        records = [_display.in_decibels(record, records if share else [record], db) for record in records]
    return records
