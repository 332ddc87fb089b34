"""Choosing traces by their headers."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.rsf import parse_float
from indri.segy import _words as words
from indri.segy._angles import UNITS
from indri.segy._file_reader import HeaderBlock, Tape
from indri.segy._grid import FILE_ORDER
from indri.segy._key_values import angle_unit, rounding
from indri.segy._named_words import UNDER_SU_AXES
from indri.segy._odd_traces import left_out_as_auxiliary, mend_damaged
from indri.segy._sampling import sampling, sampling_words, su_trace_axis

Ranges = Mapping[str, float | Sequence[float]]
Columns = dict[str, Array]


class Selection(NamedTuple):
    """The chosen traces: their `numbers` in their files, which are numbered in `homes`, and their keys.

    `step` has the sample interval, label and unit of axis 1, and `delays` and `lengths` each trace's extent
    on it. `codes` are trid and `weights` trwf. `roundings` tell how much rounding the keys that are
    lengths have had, `angles` the unit of coordinates that are angles, and `su_axis` what SU says of axis 2.
    """

    homes: Indices
    numbers: Indices
    columns: dict[str, Doubles]
    step: Axis
    delays: Doubles
    lengths: Indices
    codes: Array
    weights: Array
    roundings: dict[str, float]
    angles: str
    su_axis: Axis | None


def parse_ranges(name: str, items: Sequence[str]) -> Ranges:
    """Words such as `cdp:601:604`."""
    ranges = {}
    for item in items:
        key, *texts = item.split(":")
        numbers = [number for number in map(parse_float, texts) if number is not None]
        if not texts or len(numbers) < len(texts) or key in ranges:
            raise IndriError(
                f"{name}={item} is unclear; name each key once, with numbers after colons, as cdp:5"
            )
        ranges[key] = numbers
    return ranges


def as_tuples(ranges: Ranges) -> dict[str, tuple[float, ...]]:
    return {key: tuple(np.asarray(numbers, float).ravel().tolist()) for key, numbers in ranges.items()}


def _values(block: HeaderBlock, key: str) -> Doubles:
    return (
        np.arange(1, len(block) + 1, dtype=np.float64) + block.start
        if key == FILE_ORDER
        else block.values(key)
    )


class Scan:
    """One pass over the headers, keeping `keys` of the traces that lie in every range of `select`.

    Traces that are no data are left out if `is_sorted`, unless `auxiliary` says otherwise.
    """

    def __init__(
        self,
        select: Mapping[str, Sequence[float]],
        keys: Sequence[str],
        auxiliary: bool | None,
        is_sorted: bool,
    ) -> None:
        for key, bounds in select.items():
            if len(bounds) not in (1, 2):
                raise IndriError(
                    f"the selection of {key} is unclear; give one value, or the first and the last"
                )
        self._select, self._keys, self._is_sorted = select, keys, is_sorted
        self._auxiliary = auxiliary
        self._seen = dict.fromkeys(select, (math.inf, -math.inf))
        self._roundings = {key: 0.0 for key in keys if key in words.LENGTHS and key != "offset"}
        self._angles = 0

    def choose(self, tapes: Sequence[Tape], dt: float | None, unit1: str | None) -> Selection:
        parts, keyed, steps, su_axes = [], [], set(), set()
        for home, tape in enumerate(tapes):
            columns, facts = self._read(tape)
            kept = ~(mend_damaged(tape, facts, self._is_sorted) & self._is_sorted)
            kept &= ~left_out_as_auxiliary(tape, facts, kept, self._auxiliary, self._is_sorted)
            # The mark of a dead trace takes the place of its component's code.
            if "trid" in self._keys and (dead := kept & np.isin(facts["trid"], words.DEAD)).any():
                kept &= ~dead
                warn(f"{dead.sum()} dead traces are left out, since trid does not say what they were")
            if kept.any():
                columns, facts = (
                    {key: row[kept] for key, row in table.items()} for table in (columns, facts)
                )
                step, delays = sampling(tape, facts, dt, unit1)
                numbers, homes = facts["number"], np.full(len(delays), home)
                parts.append((homes, numbers, delays, tape.lengths(numbers), facts["trid"], facts["trwf"]))
                keyed.append(columns)
                steps.add(step)
                su_axes.add(su_trace_axis(facts, step))
                self._check_su_keys(tape, facts)
        if not steps:
            spans = ", ".join(f"{key} runs from {a:.10g} to {b:.10g}" for key, (a, b) in self._seen.items())
            raise IndriError(f"no trace is selected: {spans or 'all are dead'}; check select=")
        if len(steps) > 1:
            one, other = (f"{step.d:g} {step.unit}" for step in sorted(steps)[:2])
            raise IndriError(f"the files are sampled at {one} and {other}; read them apart")
        homes, numbers, delays, lengths, codes, weights = map(np.concatenate, zip(*parts, strict=True))
        joined = _joined({key: [columns[key] for columns in keyed] for key in self._keys})
        roundings = self._roundings | {"offset": float(not np.any(joined["offset"] % 1))}
        angles, su_axis = UNITS.get(self._angles, ""), su_axes.pop() if len(su_axes) == 1 else None
        return Selection(
            homes, numbers, joined, steps.pop(), delays, lengths, codes, weights, roundings, angles, su_axis
        )

    def _read(self, tape: Tape) -> tuple[Columns, Columns]:
        """Of the selected traces: the keys, and the facts that tell what each is and how it is sampled."""
        columns: dict[str, list[Array]] = defaultdict(list)
        facts: dict[str, list[Array]] = defaultdict(list)
        for block in tape.headers(inspect=not self._select):
            chosen = np.ones(len(block), bool)
            for key, bounds in self._select.items():
                found, (low, high) = _values(block, key), self._seen[key]
                chosen &= (min(bounds) <= found) & (found <= max(bounds))
                self._seen[key] = min(low, found.min()), max(high, found.max())
            if facts and not chosen.any():
                continue
            for key in self._keys:
                columns[key].append(_values(block, key)[chosen])
            wrong = tape.wrong_lengths(block)
            own = {
                "number": block.start + np.arange(len(block)),
                "wrong_length": wrong,
                "trwf": block.words["trwf"],
            }
            for name, row in (own | sampling_words(tape, block)).items():
                facts[name].append(row[chosen])
            if self._roundings:
                sound = block.words if (chosen & ~wrong).all() else block.words[chosen & ~wrong]
                self._angles = self._angles or int(angle_unit(sound).max(initial=0))
                for key, coarsest in self._roundings.items():
                    self._roundings[key] = max(coarsest, rounding(sound, key, tape.metre))
        return _joined(columns), _joined(facts)

    def _check_su_keys(self, tape: Tape, facts: Columns) -> None:
        asked = {*self._keys, *self._select} - tape.named.keys()
        for own, standard in UNDER_SU_AXES.items():
            if standard in asked and own in facts and facts[own].all():
                raise IndriError(
                    f"the bytes of {standard} hold Seismic Unix's {own} in {tape.name}; use another key, "
                    f"or insist with words={standard}:{words.FIRST_BYTES[standard]}"
                )


def _joined(table: Mapping[str, Sequence[Array]]) -> Columns:
    return {key: np.concatenate(rows) for key, rows in table.items()}
