"""Velocity functions by CMP, as text tables and as Seismic Unix's par files, in and out."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.importing._text_numbers import SECONDS, seconds_in
from indri.importing._text_table import TIME_TITLE, Table, parse_table, read_text
from indri.rsf import pairs, parse_float

_COLUMNS = {
    "CMP": r"\b(?:cmp|cdp|midpoint)",
    "time": TIME_TITLE,
    "velocity": r"\b(?:vel|vrms|vnmo|vst|v\b|rms)",
}
_NOT_RMS_BY_TIME = r"\b(?:v?int\b|interval|depth|slowness)"
_METRES = {"m": 1.0, "km": 1e3, "ft": 0.3048, "kft": 304.8}
# Times this many times too long for the record are in another unit, and so are velocities this far apart.
_TOO_LONG, _WIDEST_RANGE = 20, 20
# In log velocity, a factor of five: a digit too many or too few gives ten.
_LEAP = 1.6
# A written function keeps the knots that it needs to stay this close.
_TOLERANCE = 5e-4


class Function(NamedTuple):
    """Velocities at rising times: linear between them, and constant outside."""

    cmp: float
    times: Doubles
    velocities: Doubles


def typed_functions(
    cdp: Sequence[float], tnmo: Sequence[Sequence[float]], vnmo: Sequence[Sequence[float]], end: float
) -> list[Function]:
    """From every `tnmo=` and `vnmo=` that was given, for a record that ends at `end`.

    As in Seismic Unix, the n-th pair of lists belongs to the n-th `cdp`. Without `cdp`, the last pair wins.
    """
    if not vnmo:
        raise IndriError("no velocity is given; give velocity=FILE, or pairs as tnmo=0.5,2 vnmo=1500,2400")
    if not cdp:
        if len(vnmo) > 1:
            warn(f"vnmo= is given {len(vnmo)} times, so the last holds everywhere; list their CMPs as cdp=")
        cdp, tnmo, vnmo = [0], tnmo[-1:], vnmo[-1:]
    if len(vnmo) != len(cdp) or len(tnmo) not in (0, len(cdp)):
        raise IndriError(
            f"cdp= lists {len(cdp)} CMPs, for {len(tnmo)} tnmo= and {len(vnmo)} vnmo=; give one of each a CMP"
        )
    functions = []
    for cmp, times, velocities in zip(cdp, tnmo or [()] * len(cdp), vnmo, strict=True):
        place = f" of CMP {cmp:g}" if len(cdp) > 1 else ""
        if len(times or [0]) != len(velocities):
            raise IndriError(
                f"vnmo={place} has {len(velocities)} values and tnmo= has {len(times)}; give a time for each"
            )
        if (np.diff(times) <= 0).any():
            raise IndriError(f"the times in tnmo={place} do not rise; put the pairs in order of time")
        functions.append(Function(cmp, np.array(times or [0.0]), np.array(velocities)))
        check_times("tnmo=", functions[-1].times, end)
    if len(set(cdp)) < len(cdp):
        raise IndriError("cdp= lists a CMP twice; give one function a CMP")
    return sorted(functions, key=lambda function: function.cmp)


def check_times(name: str, times: Doubles, end: float) -> None:
    if len(times) > 1 and times[times > 0].min(initial=np.inf) > _TOO_LONG * end > 0:
        raise IndriError(
            f"the times of {name} run from {times[0]:g} to {times[-1]:g}, but the record ends at {end:g}; "
            "give them in the record's unit"
        )


def check_dix(functions: Sequence[Function]) -> None:
    """Warn of the first step that no layer could give, as a mistyped digit makes.

    The interval velocity is sqrt(d(t v^2) / dt) (Dix 1955).
    """
    for cmp, times, velocities in functions:
        is_false = (np.diff(times.clip(0) * velocities**2) < 0) | (
            np.abs(np.diff(np.log(velocities))) > _LEAP
        )
        if (steps := np.flatnonzero(is_false)).size:
            at, place = steps[0], f" of CMP {cmp:g}" if len(functions) > 1 else ""
            warn(
                f"the velocity{place} goes from {velocities[at]:g} at time {times[at]:g} to "
                f"{velocities[at + 1]:g} at {times[at + 1]:g}, which no interval velocity gives; check both"
            )
            return


def read_functions(path: str, time: Axis, length_unit: str) -> list[Function]:
    """In order of CMP, and in the units of the record wherever the titles state others."""
    text, end = read_text(path), time.o + (time.n - 1) * time.d
    if re.search(r"(?<!\S)vnmo=", text):
        lists: dict[str, list[list[float]]] = {"cdp": [], "tnmo": [], "vnmo": []}
        for key, word in pairs(re.sub(r"#.*", "", text), path):
            if key in lists:
                lists[key].append([_number(item, key, path) for item in word.split(",")])
        cdp = [cmp for listed in lists["cdp"] for cmp in listed]
        functions = typed_functions(cdp, lists["tnmo"], lists["vnmo"], end)
    else:
        functions = list(_from_table(parse_table(text, path), path, time, length_unit))
    velocities = np.concatenate([function.velocities for function in functions])
    if velocities.min() <= 0 or velocities.max() > _WIDEST_RANGE * velocities.min():
        raise IndriError(
            f"the velocities of {path} run from {velocities.min():g} to {velocities.max():g}; "
            "keep them above 0 and in one unit, in columns of CMP, time and velocity"
        )
    return functions


def _number(word: str, key: str, path: str) -> float:
    if (value := parse_float(word)) is None:
        raise IndriError(f"{key}= in {path} has {word[:40]!r}, which is no number; write a list as 0.4,1.2")
    return value


def _columns(table: Table, path: str) -> dict[str, tuple[Doubles, str]]:
    """The values and the title of each quantity: by the titles, or else in the order CMP, time, velocity."""
    titles = [title.replace("_", " ") for title in table.titles] or [""] * table.rows.shape[1]
    usable = [number for number, title in enumerate(titles) if not re.search(_NOT_RMS_BY_TIME, title)]
    found: dict[str, int] = {}
    for name, pattern in _COLUMNS.items():
        if named := [n for n in usable if re.search(pattern, titles[n]) and n not in found.values()]:
            found[name] = named[0]
    wanted = list(_COLUMNS)[1 if len(titles) == 2 else 0 :]
    missing, spare = [name for name in wanted if name not in found], sorted({*usable} - {*found.values()})
    if len(titles) < 2 or (missing and (len(titles) > 3 or len(spare) != len(missing))):
        raise IndriError(
            f"{path} has {len(titles)} columns, and none is known to hold the {missing[-1]}; "
            "give CMP, time and RMS velocity, in that order or under those titles"
        )
    found |= zip(missing, spare, strict=False)
    return {name: (table.rows[:, number], titles[number]) for name, number in found.items()}


def _from_table(table: Table, path: str, time: Axis, length_unit: str) -> Iterator[Function]:
    columns = _columns(table, path)
    (times, time_title), (velocities, velocity_title) = columns["time"], columns["velocity"]
    cmps = columns["CMP"][0] if "CMP" in columns else np.zeros(len(times))
    end, second = time.o + (time.n - 1) * time.d, SECONDS.get(time.unit.lower(), 1.0)
    if stated := seconds_in(time_title):
        times = times * stated / second
    elif times.max() > _TOO_LONG * end > times.max() / 1000:
        times = times / 1000
        warn(f"the times of {path} are taken as milliseconds; title their column Time (ms) to say so")
    if not end / 300 < times.max() < _TOO_LONG * end and len(set(times)) > 1:
        raise IndriError(
            f"the times of {path} end at {times.max():g} and the record at {end:g}; "
            "state their unit in the column's title, as in Time (ms)"
        )
    unit = re.search(r"\b(k?m|k?ft)/([a-z]+)", velocity_title)
    if unit and unit[2] in SECONDS and length_unit.lower() in _METRES:
        velocities = velocities * _METRES[unit[1]] / _METRES[length_unit.lower()] * second / SECONDS[unit[2]]
    rows = np.unique(np.column_stack([cmps, times, velocities]), axis=0)
    if (twice := np.flatnonzero(~np.diff(rows[:, :2], axis=0).any(axis=1))).size:
        cmp, when, _ = rows[twice[0]]
        raise IndriError(f"{path} has two velocities at CMP {cmp:g} and time {when:g}; keep one")
    for part in np.split(rows, np.flatnonzero(np.diff(rows[:, 0])) + 1):
        yield Function(part[0, 0], part[:, 1], part[:, 2])


def interpolated(functions: Sequence[Function], cmps: Doubles, times: Doubles) -> Doubles:
    """(CMP, time) velocities: linear between the functions, and constant beyond the first and the last."""
    places = np.interp(cmps, [function.cmp for function in functions], np.arange(len(functions)))
    rows = []
    for place in places.tolist():
        near = functions[int(place) : int(place) + 2]
        before, *_, after = [np.interp(times, one.times, one.velocities) for one in near] * 2
        rows.append(before + place % 1 * (after - before))
    return np.array(rows)


def _knots(function: Function) -> list[int]:
    """The few samples between which straight lines follow the function (Douglas and Peucker 1973)."""
    _, times, velocities = function
    knots = sorted({0, len(times) - 1})
    while (
        error := np.abs(np.interp(times, times[knots], velocities[knots]) / velocities - 1)
    ).max() > _TOLERANCE:
        knots = sorted([*knots, int(error.argmax())])
    return knots


def table_head(cmps: Doubles, time_unit: str, velocity_unit: str, *, as_par: bool) -> str:
    if as_par:
        return f"cdp={','.join(f'{cmp:.10g}' for cmp in cmps)}\n"
    # Only plain units are copied, since any other text could split a title.
    time, velocity = (
        f" ({unit})" if re.fullmatch(r"[\w/]+", unit) else "" for unit in (time_unit, velocity_unit)
    )
    return f"CMP,Time{time},Velocity{velocity}\n"


def table_rows(function: Function, *, as_par: bool) -> str:
    knots = _knots(function)
    times, velocities = ([f"{value:.6g}" for value in part[knots]] for part in function[1:])
    if as_par:
        return f"tnmo={','.join(times)}\nvnmo={','.join(velocities)}\n"
    return "".join(f"{function.cmp:.10g},{t},{v}\n" for t, v in zip(times, velocities, strict=True))
