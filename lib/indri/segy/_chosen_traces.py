"""The samples and headers of the selected traces, on one time axis."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from indri._core.arrays import Array, Doubles, Floats, Indices, first_bad_sample
from indri._core.axis import Axis
from indri._core.delays import delayed
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri.segy._file_reader import Tape
from indri.segy._header_rows import header_type, widened
from indri.segy._input_file import BLOCK_BYTES
from indri.segy._samples import IEEE, decode
from indri.segy._selection import Selection
from indri.segy._words import DEAD

_SLACK = 0.01  # Of a sample: times this close are the same.
_MOST_PADDING = 20  # Output samples for each recorded one.
_LARGEST_WEIGHT = 100


class ChosenTraces:
    """Traces by their places in the selection, where -1 stands for none.

    `time` covers them all, cut to the window. It `is_as_recorded` if each file's headers can describe it.
    Samples that are not finite are refused here, before anything is written, or with `nan="zero"` counted.
    """

    def __init__(
        self,
        tapes: Sequence[Tape],
        chosen: Selection,
        *,
        tmin: float | None,
        tmax: float | None,
        weight: bool | None,
        nan: str,
    ) -> None:
        check_choice("nan", nan, ("refuse", "zero"))
        self._tapes, self._homes, self._numbers = tapes, chosen.homes, chosen.numbers
        self.time, self._shifts, self._fractions = _time_axis(chosen, tmin, tmax)
        is_whole = chosen.lengths.min() == self.time.n or all(tape.preamble.varying for tape in tapes)
        is_moved = self._shifts.any() or self._fractions is not None
        self.is_as_recorded = is_whole and chosen.lengths.max() == self.time.n and not is_moved
        self.header_type = header_type(max(tape.preamble.extensions for tape in tapes))
        self.block_size = BLOCK_BYTES // max(4 * self.time.n, *(tape.storage.stride for tape in tapes)) + 1
        self._weights = self._checked_weights(chosen, weight)
        self._nan, self._may_be_bad = nan, False

    def name_of(self, trace: int) -> str:
        return f"trace {self._numbers[trace] + 1} of {self._tapes[self._homes[trace]].name}"

    def _checked_weights(self, chosen: Selection, weight: bool | None) -> Indices | None:
        trwf = chosen.weights.astype(np.intp)
        if weight and (wild := np.abs(trwf) > _LARGEST_WEIGHT).any():
            trace = int(wild.argmax())
            raise IndriError(f"trwf={trwf[trace]} in {self.name_of(trace)} is no weight; leave out weight=y")
        live = trwf[~np.isin(chosen.codes, DEAD)]
        if weight is None and live.size and np.ptp(live) and np.abs(live).max() <= _LARGEST_WEIGHT:
            warn(
                f"trwf runs from {live.min()} to {live.max()} and is not applied, so relative amplitudes "
                "may be wrong; give weight=y to multiply each trace by 2^-trwf, or weight=n to insist"
            )
        return trwf if weight else None

    def _records(self, traces: Indices) -> Iterator[tuple[Indices, Tape, Array]]:
        """For each file: which of `traces` it has, and their records."""
        homes = np.where(traces >= 0, self._homes[traces], -1)
        for number, tape in enumerate(self._tapes):
            if (rows := np.flatnonzero(homes == number)).size:
                yield rows, tape, tape.storage.read(self._numbers[traces[rows]])

    def headers(self, traces: Indices) -> Array:
        headers = np.empty(len(traces), self.header_type)
        for rows, _, records in self._records(traces):
            headers[rows] = widened(records, self.header_type)
        return headers

    def _decoded(self, traces: Indices) -> Floats:
        block = np.zeros((len(traces), self.time.n), np.float32)
        for rows, tape, records in self._records(traces):
            shifts = self._shifts[traces[rows]]
            for shift in set(shifts.tolist()):
                first, last = max(shift, 0), min(shift + tape.length, self.time.n)
                alike = slice(None) if np.all(shifts == shift) else shifts == shift
                if first < last:
                    stored = records["samples"][alike, first - shift : last - shift]
                    # IEEE samples need no copy of their own on the way.
                    code = tape.preamble.format
                    block[rows[alike], first:last] = stored if code == IEEE else decode(stored, code)
        if self._weights is not None:
            with np.errstate(over="ignore", invalid="ignore"):
                np.ldexp(block, -self._weights[traces, None], out=block)
        return block

    def check_samples(self, used: Indices) -> None:
        """Look at those of the `used` traces that may have samples that are not finite."""
        suspect = np.zeros(len(self._numbers), bool) if self._weights is None else self._weights < 0
        for home, tape in enumerate(self._tapes):
            own = self._homes == home
            suspect[own] |= tape.suspects(self._numbers[own])
        suspects, count, first = np.sort(used[suspect[used]]), 0, ""
        for start in range(0, len(suspects), self.block_size):
            traces = suspects[start : start + self.block_size]
            block = self._decoded(traces)
            if bad := first_bad_sample(block):
                trace = traces[bad[0]]
                first = first or f"sample {bad[1] - self._shifts[trace] + 1} of {self.name_of(trace)}"
                if self._nan != "zero":
                    raise IndriError(
                        f"{first} is {block[bad]}; give nan=zero to take such samples as 0, or check format="
                    )
                count += int(np.count_nonzero(~np.isfinite(block)))
        if count:
            warn(f"{count} of the samples were not finite and became 0, from {first} on")
        self._may_be_bad = bool(count)

    def samples(self, traces: Indices) -> Floats:
        block = self._decoded(traces)
        if self._may_be_bad:
            block[~np.isfinite(block)] = 0
        if self._fractions is not None and (between := (traces >= 0) & (self._fractions[traces] != 0)).any():
            block[between] = delayed(block[None, between], self._fractions[traces[between]])[0]
        return block


def _time_axis(
    chosen: Selection, tmin: float | None, tmax: float | None
) -> tuple[Axis, Indices, Doubles | None]:
    """The times that any trace covers, cut to the window; the sample on them nearest each trace's start; and
    the fraction of a sample by which the trace is later than that, if any is. Most traces keep their samples.
    """
    check_range("tmin", tmin, least=-1e9, most=1e9)
    check_range("tmax", tmax, least=-1e9, most=1e9)
    step, unit, longest = chosen.step.d, chosen.step.unit, int(chosen.lengths.max())
    delays, counts = np.unique(chosen.delays, return_counts=True)
    if np.ptp(delays) > step * 2**40:
        raise IndriError(
            f"the traces' delays run from {delays[0]:g} to {delays[-1]:g} {unit}; give select=delrt:VALUE"
        )
    phases = np.rint((delays - delays[0]) / step % 1 / _SLACK).astype(np.intp) % round(1 / _SLACK)
    usual = float(delays[phases == np.bincount(phases, counts).argmax()][0])
    places = (chosen.delays - usual) / step
    shifts = np.rint(places).astype(np.intp)
    fractions = np.where(np.abs(places - shifts) > _SLACK, places - shifts, 0)
    origin, shifts = usual + step * int(shifts.min()), shifts - shifts.min()
    count = int((shifts + chosen.lengths).max())
    first = 0 if tmin is None else max(math.ceil((tmin - origin) / step - _SLACK), 0)
    last = count if tmax is None else min(math.floor((tmax - origin) / step + _SLACK) + 1, count)
    span = f"{origin:g} to {origin + (count - 1) * step:g} {unit}".rstrip()
    if first >= last:
        raise IndriError(f"no sample lies between tmin= and tmax=; the record covers {span}")
    if last - first > _MOST_PADDING * longest:
        raise IndriError(
            f"the traces' delays spread them over {span}; give tmin= and tmax=, or select=delrt:VALUE"
        )
    if shifts.any() or chosen.lengths.min() < longest:
        warn(f"the traces cover different times, and are padded with zeros to {span}")
    if fractions.any():
        warn(
            f"{np.count_nonzero(fractions)} of {len(fractions)} traces start between the others' samples, "
            "and are interpolated onto those; select=delrt:VALUE takes one delay as it is"
        )
    time = chosen.step._replace(n=last - first, o=round(origin + first * step, 12))
    return time, shifts - first, fractions if fractions.any() else None
