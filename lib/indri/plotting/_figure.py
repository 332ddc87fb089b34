"""One call from records to a finished picture."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri.plotting._display import displayed
from indri.plotting._layout import Role, lay_out
from indri.plotting._notes import read_notes
from indri.plotting._overlays import Overlay
from indri.plotting._panels import Panel, arrange, at_offsets, titled
from indri.plotting._sections import Record, Sections, as_record, cut, default_plane, long_axes
from indri.plotting._styles import GRAPHS, SECTIONS, Groups, Style, styles_of

if TYPE_CHECKING:
    from indri.plotting._page import Page


def figure(
    *data: ArrayLike | Record,
    axes: Sequence[Axis] | None = None,
    type: str | Sequence[str] | None = None,
    group: Groups | None = None,
    diff: bool = False,
    caxis: int | None = None,
    component: Sequence[int] | int | None = None,
    slice: Sequence[int] | int | None = None,
    plane: Sequence[int] | None = None,
    offset: ArrayLike | None = None,
    overlay: ArrayLike | list[ArrayLike] = (),
    text: str | Sequence[str] = (),
    arrow: str | Sequence[str] = (),
    box: str | Sequence[str] = (),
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
    """Draw records, f-k or amplitude spectra, or curves, side by side at one clip.

    Each record makes a column of panels, and its components make rows; those of a lone record stand side by
    side. Time runs down, or to the right in a graph. All text is drawn as it is, with no markup.

    Parameters
    ----------
    *data : Dataset or array ([component,] [y,] x, t)
        The records.
    axes : sequence of Axis, optional
        The axes of bare arrays, time first.
    type : {"density", "wiggle", "spectrum", "fk", "curve"} or list, optional
        One for all records, or one for each. A lone record is drawn in each listed type. The default is
        "density", or "curve" for one trace.
    group : mapping, optional
        Records, by number from 0, with a clip, gain and options of their own: ``{(2, 3): {"clip": 0.5}}``.
    diff : bool
        Also draw the first record minus each further one.
    caxis : int, optional
        The RSF axis that holds components, from 1 for time; 0 for none. By default it is found.
    component, slice : int or list, optional
        The components (default: all) and the gathers or slices (the middle one) to draw, from 0.
    plane : two ints, optional
        The RSF axes drawn down and across: (1, 2) by default, and (2, 3) for time slices.
    offset : array (x,), optional
        Each trace's position across the panel.
    overlay : record or list of records
        Curves such as velocity picks, drawn over the panels. Their samples are positions across the panel.
    text, arrow, box : str or list of str
        Annotations, as for ``sffigure``: ``"t,x,words"`` for text, and ``"t0,x0,t1,x1[,words]"`` for an arrow
        to the second point or a box. A prefix such as ``"0,2:"`` chooses panels.
    min1, max1, min2, max2 : float, optional
        The range shown of time or frequency (1), and of offset, wavenumber or a graph's values (2).
    tpow, agc : float
        Display gain: a power of time, and the window in s of an AGC that compared panels share.
    clip, pclip : float, optional
        The amplitude of full colour, or of a swing of one trace spacing; or else its percentile (default: 99,
        or 99.9 if all values are positive).
    db : float, optional
        Show magnitudes in decibels, down to this far under the peak.
    share : bool
        False gives each panel its own clip and gain, and each curve its own graph.
    cmap : str, optional
        A Matplotlib colour map. The default is gray_r, or viridis if all values are positive.
    bar, barlabel : bool, str, optional
        Whether to draw a colour bar (default: if all values are positive), and what the values are.
    title, titles : str, list of str, optional
        The page's title; and the names of the records, then perhaps of the components, or of all panels.
    label1, label2 : str, optional
        Axis labels, in place of those of the axes.
    ncol : int, optional
        Panels in a row.
    width, height, dpi : float
        Size of the page in inches (default: by the panels), and pixels to the inch.

    Returns
    -------
    matplotlib.figure.Figure
        The page. Keep it with its `savefig`; a notebook shows it.

    Examples
    --------
    >>> axes = indri.Axis(500, 0, 0.004, "Time", "s"), indri.Axis(100, 0, 12.5, "Offset", "m")
    >>> page = indri.figure(indri.synth(), axes=axes, type=["density", "fk"], width=7, height=4, dpi=60)
    >>> page.savefig("gather.png")
    """
    if not data:
        raise IndriError("there is nothing to draw; give one or more records")
    for name, value in {"ncol": ncol, "width": width, "height": height}.items():
        check_range(name, value, above=0)
    check_range("dpi", dpi, least=20, most=10_000)
    notes = read_notes(box=box, arrow=arrow, text=text)
    records = [as_record(record, axes, caxis) for record in data]
    types = _types(type or ("density" if len(plane or long_axes(records[0])) > 1 else "curve"), len(records))
    common = Style(
        diff=diff, min1=min1, max1=max1, min2=min2, max2=max2, tpow=tpow, agc=agc, clip=clip, pclip=pclip,
        db=db, share=share, cmap=cmap, bar=bar, barlabel=barlabel, label1=label1, label2=label2,
    )  # fmt: skip
    styles, groups = styles_of(common, types, group or {})
    curves: list[ArrayLike] = list(overlay) if isinstance(overlay, list | tuple) else [overlay]
    _refuse_unused(styles, offset=offset is not None, overlay=bool(curves))

    planes = [_plane(records[n % len(records)], style, plane) for n, style in enumerate(styles)]
    sections = [cut(record, each, slice, component) for record, each in zip(records, planes, strict=False)]
    if len(sections) < len(styles):
        if any(each != planes[0] for each in planes):
            raise IndriError("type=curve cannot share a record with other types; give that record twice")
        sections = [sections[0]._replace(name="")] * len(styles)
    titles = [titles] if isinstance(titles, str) else titles
    if any(style.diff for style in styles) and titles is not None and len(titles) == len(sections):
        sections = [each._replace(name=name) for each, name in zip(sections, titles, strict=True)]
        titles = None
    sections, roles = _drawn(sections, styles, groups)
    panels, row = arrange(sections)
    if offset is not None:
        panels = _at_offsets(panels, sections, roles, offset)
    times = [each.along for each, style in zip(sections, styles, strict=False) if style.type not in GRAPHS]
    overlays = [Overlay.of(curve, times[-1]) for curve in curves]
    cells, ncol = lay_out(titled(panels, titles), roles, row, ncol)

    # Matplotlib takes longer to import than bad input takes to refuse.
    from indri.plotting._compose import Look, compose

    return compose(cells, ncol, Look(title, width, height, dpi), overlays, notes)


def _types(given: str | Sequence[str], count: int) -> list[str]:
    types = given.split(",") if isinstance(given, str) else list(given)
    if len(types) > 1 and count not in (1, len(types)):
        raise IndriError(f"type= has {len(types)} values; give one, or one for each record ({count})")
    return types if len(types) > 1 else types * count


def _plane(record: Record, style: Style, given: Sequence[int] | None) -> Sequence[int]:
    rank = 1 if style.type == "curve" else 2
    if given and len(given) != rank:
        raise IndriError(f"plane= has {len(given)} values; give {rank} for type={style.type}")
    return given or default_plane(record, rank)


def _refuse_unused(styles: Sequence[Style], **given: bool) -> None:
    for name, kinds in {"offset": SECTIONS, "overlay": (*SECTIONS, "fk")}.items():
        if given[name] and not any(style.type in kinds for style in styles):
            raise IndriError(
                f"{name}= does not apply to type={styles[0].type}; use it with {', '.join(kinds)}"
            )


def _drawn(
    records: Sequence[Sections], styles: Sequence[Style], groups: Sequence[list[int]]
) -> tuple[list[Sections], list[Role]]:
    """The records as they are displayed, and then the differences, each with its role."""
    drawn: dict[int, tuple[Sections, Role]] = {}
    # A lone panel beside those that are compared has no difference to show.
    compares = any(len(members) > 1 and styles[members[0]].diff for members in groups)
    for group, members in enumerate(groups):
        style = styles[members[0]]
        style = style._replace(diff=False) if compares and len(members) == 1 else style
        shown = displayed([records[number] for number in members], style)
        for number, record in zip(members, shown, strict=False):
            drawn[number] = record, Role(styles[number], group)
        for number, difference in zip(members[1:], shown[len(members) :], strict=False):
            drawn[len(records) + number] = difference, Role(styles[number], group, number)
    return [drawn[key][0] for key in sorted(drawn)], [drawn[key][1] for key in sorted(drawn)]


def _at_offsets(
    panels: Sequence[Panel], records: Sequence[Sections], roles: Sequence[Role], offset: ArrayLike
) -> list[Panel]:
    """Offsets belong to the first group of images or wiggles, and to others with the same traces."""
    sections = [number for number, role in enumerate(roles) if role.style.type in SECTIONS]
    group, across = roles[sections[0]].group, records[sections[0]].across
    placed = {n for n in sections if roles[n].group == group or records[n].across == across}
    return [at_offsets(panel, offset) if panel.record in placed else panel for panel in panels]
