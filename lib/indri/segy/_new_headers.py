"""Headers for data that come with none."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from segyio import BinField
from segyio.tools import create_text_header

from indri._core.arrays import Array, Indices
from indri._core.axis import Axis
from indri._core.errors import warn
from indri._core.version import __version__
from indri.segy import _words as words
from indri.segy._cell_centres import CellCentres, HeadersOf, geometry_axes
from indri.segy._key_values import set_values
from indri.segy._preamble import FILE_HEADER_BYTES, Preamble

COMPONENT_WORD = "uint1"
_WORDS = {
    **{name: name for name in words.NAMES},
    **dict.fromkeys(("offset", "half-offset", "half offset", "distance"), "offset"),
    **dict.fromkeys(("component", "components"), COMPONENT_WORD),
    "trace": "tracf",
    "receiver": "tracf",
    "shot": "fldr",
    "cmp": "cdp",
    "midpoint": "cdpx",
    "inline": "iline",
    "crossline": "xline",
    "x": "cdpx",
    "y": "cdpy",
    "mx": "cdpx",
    "my": "cdpy",
}


def fresh_preamble(axes: Sequence[Axis], endian: str, code: int) -> Preamble:
    """Revision 1 headers whose text lists the axes. The writer sets the samples' number and interval."""
    lines = {1: f"Written by Indri {__version__}", 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    for number, (axis, word) in enumerate(zip(axes, [None, *_axis_words(axes[1:])], strict=True), 1):
        lines[2 + number] = _card(number, axis, word)
    text = create_text_header(lines).encode("cp037", "replace")
    units = {axis.unit for axis in axes[1:]}
    fold = axes[1].n if len(axes) > 1 else 1
    binary = {
        BinField.Traces: fold if fold < 1 << 15 else 0,
        BinField.MeasurementSystem: 2 if "ft" in units else int(bool(units & {"m", "km"})),
        # Two single bytes, the major revision first in either byte order.
        BinField.SEGYRevision: 0x0100 if endian == "big" else 0x0001,
        BinField.TraceFlag: 1,
    }
    return Preamble(text.ljust(FILE_HEADER_BYTES, b"\0"), endian, code).with_words(binary)


def _card(number: int, axis: Axis, word: str | None) -> str:
    name = " ".join(filter(None, [axis.label[:20], axis.unit[:6], word and f"in {word}"]))
    return f"Axis {number}: n={axis.n} o={axis.o:g} d={axis.d:g} {name}"[:76]


def with_own_card(preamble: Preamble, axis: Axis) -> Preamble:
    """In a text header of ours, the card of axis 1 brought up to date: reading takes the unit from it."""
    content, start = preamble.content, 2 * 80 + 4
    if not content[start:].startswith("Axis 1: n=".encode("cp037")):
        return preamble
    card = _card(1, axis, None).ljust(76).encode("cp037", "replace")
    return preamble._replace(content=content[:start] + card + content[start + 76 :])


def _axis_words(axes: Sequence[Axis]) -> list[str | None]:
    """The header word that takes each axis's coordinate. An axis 2 with no label is offset."""
    labels = [axis.label.lower() for axis in axes]
    return [_WORDS.get(label or ("" if number else "offset")) for number, label in enumerate(labels)]


def fresh_headers(axes: Sequence[Axis]) -> HeadersOf:
    """Headers for the cells on the `axes` after time. Axes of offset vectors also place the stations."""
    from_axes = partial(_from_axes, axes)
    if not any(axis.label in ("offx", "offy") for axis in axes):
        return from_axes
    return CellCentres(from_axes, axes, geometry_axes(axes)).headers


def _from_axes(axes: Sequence[Axis], cells: Indices) -> Array:
    """Counters for the trace and the gather, and the coordinates of the `axes` after time."""
    headers = np.zeros(len(cells), words.HEADER)
    headers["tracl"] = headers["tracr"] = cells + 1
    headers["trid"] = headers["scalel"] = headers["scalco"] = headers["counit"] = 1
    named = _axis_words(axes)
    indices = np.unravel_index(cells, [axis.n for axis in axes], order="F")
    headers["tracf"] = indices[0] + 1
    gathers = [number for number in range(1, len(axes)) if named[number] != COMPONENT_WORD]
    headers["fldr"] = 1 + sum(
        indices[number] * math.prod(axes[before].n for before in gathers[:place])
        for place, number in enumerate(gathers)
    )
    coordinates = {}
    for axis, word, index in zip(axes, named, indices, strict=True):
        if word in (COMPONENT_WORD, "tracf") and axis.o == 0:
            headers[word] = index + 1
        elif word:
            factor = (1000 if axis.unit == "km" else 1) * (2 if axis.label.lower().startswith("half") else 1)
            coordinates[word] = factor * axis.coordinates
    wanted = {
        word: coordinates[word][index]
        for word, index in zip(named, indices, strict=True)
        if word in coordinates
    }
    offsets = coordinates.get("offset", np.zeros(1))
    if words.is_fractional(offsets) and not {"sx", "gx"} <= wanted.keys():
        # The offset word is a whole number, so the stations keep the digits.
        offset, places = wanted["offset"], {"sx": 0, "gx": 1, "cdpx": 0.5}
        known = next((word for word in places if word in wanted), "sx")
        wanted["sx"] = wanted.get(known, 0 * offset) - places[known] * offset
        wanted["gx"] = wanted["sx"] + offset
        reach = np.abs(coordinates.get(known, 0)).max() + np.abs(offsets).max()
        coordinates["gx"] = np.append(offsets / (2 if known == "cdpx" else 1), np.ceil(reach))
        coordinates["cdpx"] = np.concatenate([coordinates.get(word, []) for word in {known, "cdpx"}])
        wanted.setdefault("sy", wanted.get("cdpy", 0 * offset))
        wanted.setdefault("gy", wanted["sy"])
    for scalar in ("scalco", "scalel"):
        governed = (along for word, along in coordinates.items() if words.SCALARS.get(word) == scalar)
        headers[scalar] = words.finest_scalar(np.concatenate([[0], *governed]))
    for word, along in wanted.items():
        if word not in ("offset", *words.SCALARS) and words.is_fractional(along):
            warn(
                f"{word} holds whole numbers, so its axis is rounded; label that Midpoint, X or Y to keep it"
            )
        set_values(headers, word, along)
    return headers
