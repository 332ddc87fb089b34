"""Writing axis 1 into headers: its length, interval and origin, and as far as can be its unit."""

import struct

import numpy as np
from segyio import BinField

from indri._core.arrays import Array
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.segy._key_values import scaled, set_values, time_scalar
from indri.segy._named_words import UNDER_SU_AXES, has_su_axes
from indri.segy._new_headers import with_own_card
from indri.segy._preamble import LONG_INTERVAL, LONG_LENGTH, Preamble
from indri.segy._sampling import DEPTH_CODES, DEPTH_UNITS, MILLISECONDS, OWN_CARD, SU_DEPTH
from indri.segy._words import LARGEST_WORD, NAMES

_TIMES = NAMES[NAMES.index("sut") : NAMES.index("ns")]
_SLACK = 1e-5  # Madagascar's programs keep six digits.
_CONVERSIONS = {"km": ("m", 1000), "us": ("s", 1e-6), "feet": ("ft", 1), "meter": ("m", 1), "metre": ("m", 1)}


def same_times(one: Axis, other: Axis) -> bool:
    return one.n == other.n and np.allclose(one[1:3], other[1:3], rtol=_SLACK, atol=0)


def _in_known_unit(axis: Axis) -> Axis:
    unit = axis.unit.lower() or ("m" if axis.label.lower() == "depth" else "")
    unit, factor = _CONVERSIONS.get(unit.removesuffix("s") if len(unit) > 2 else unit, (unit, 1))
    return axis._replace(o=factor * axis.o, d=factor * axis.d, unit=unit)


class Timing:
    """The words for axis 1 of a file like `preamble`, and the `preamble` that holds them.

    What two bytes cannot hold goes into revision 2's long words, or into SU's floats. `across` is axis 2.
    """

    def __init__(self, axis: Axis, across: Axis, preamble: Preamble) -> None:
        self._axis, self._across = _in_known_unit(axis), across
        length, origin, step, _, unit = self._axis
        to_ms = MILLISECONDS.get(unit, 1000)
        interval = 1000 * to_ms * step
        fits = 0.5 < interval <= LARGEST_WORD
        # With no unit, such a step is more likely one that was never set.
        if not fits and not (unit in MILLISECONDS and 1e-6 < interval < 1e12):
            raise IndriError(f"d1={axis.d:g} is not 1 to {LARGEST_WORD} microseconds; correct d1 or unit1")
        if length > LARGEST_WORD and preamble.su:
            raise IndriError(f"traces of {length} samples are too long for SU; write SEG-Y, or cut them")
        self._ns, self._dt = length * (length <= LARGEST_WORD), round(interval) * fits
        is_exact = abs(self._dt / interval - 1) <= _SLACK
        if not preamble.su and not (self._ns and is_exact):
            preamble = preamble.as_revision_2()
        long_words = {LONG_LENGTH: 0 if self._ns else length}
        long_words[LONG_INTERVAL] = (
            0 if is_exact else int.from_bytes(struct.pack(">d", float(f"{interval:.12g}")))
        )
        preamble = preamble.with_words({BinField.Samples: self._ns, BinField.Interval: self._dt} | long_words)
        self.preamble = with_own_card(preamble, self._axis)
        self._delay, self._scalar, is_delay_exact = _delay(axis, to_ms * origin, preamble)
        self._needs_floats = preamble.su and not (is_exact and is_delay_exact)
        if not is_delay_exact and not preamble.su:
            warn(f"o1={axis.o:g} is rounded to fit the headers; note the true value elsewhere")
        if unit in ("ns", *DEPTH_UNITS) and not (
            unit == "m" if preamble.su else OWN_CARD.search(self.preamble.text)
        ):
            warn(f"these headers cannot say that axis 1 is in {unit}; read the file with unit1={unit}")

    def set_words(self, headers: Array, were_scaled: bool) -> None:
        """The delay shares its scalar with the statics and mutes, which must keep their meaning."""
        old, scalar = time_scalar(headers, were_scaled), self._scalar
        changed = (old != scalar) | (time_scalar(headers, self.preamble.is_revised) != scalar)
        for name in _TIMES if changed.any() else ():
            set_values(headers, name, scaled(scaled(headers[name], old), np.array(-scalar)))
        headers["sctrh"][changed] = scalar
        headers["ns"], headers["dt"], headers["delrt"] = self._ns, self._dt, self._delay
        is_depth, trid = self._axis.unit in DEPTH_UNITS, headers["trid"]
        if not is_depth:
            trid[np.isin(trid, DEPTH_CODES)] = 1
        elif self.preamble.su:
            trid[np.isin(trid, (0, 1))] = SU_DEPTH
        if self.preamble.su:
            self._set_floats(headers, self._needs_floats or is_depth)

    def _set_floats(self, headers: Array, are_needed: bool) -> None:
        """SU's d1, f1, d2 and f2, where their bytes hold no integers that would be lost."""
        d1, f1, d2, f2 = (headers[name].view(np.float32) for name in UNDER_SU_AXES.values())
        in_use = has_su_axes(headers)
        free = in_use | ~np.any([headers[name] for name in UNDER_SU_AXES.values()], axis=0)
        if self._needs_floats and not free.all():
            warn("d1 to f2 overwrite cdpx, cdpy, iline and xline; write SEG-Y to keep those")
            d2[~free] = f2[~free] = 0
            free[:] = True
        rows = free & (are_needed | (d1 != 0))
        d1[rows], f1[rows] = self._axis.d, self._axis.o
        if self._axis.unit in DEPTH_UNITS:
            across = _in_known_unit(self._across)
            d2[rows], f2[rows] = across.d, across.o


def _delay(axis: Axis, delay: float, preamble: Preamble) -> tuple[int, int, bool]:
    """The word delrt for this many milliseconds, its scalar, and whether they are exact."""
    scalars = (1, -10, -100, -1000, 10, 100) if preamble.is_revised else (1,)
    options = {scalar: delay * (1 / scalar if scalar > 0 else -scalar) for scalar in scalars}
    errors = {
        s: abs(round(word) / word - 1) if word else 0 for s, word in options.items() if abs(word) <= 32767
    }
    if not errors:
        raise IndriError(f"o1={axis.o:g} is too large a delay for the headers; correct o1 or unit1")
    scalar = min(errors, key=lambda scalar: max(errors[scalar], _SLACK))
    return round(options[scalar]), scalar, errors[scalar] <= _SLACK
