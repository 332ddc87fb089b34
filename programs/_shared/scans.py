"""Offsets and velocity scans: the parameters, axes and header keys that programs on CMP gathers share."""

from typing import NamedTuple

import numpy

from indri import Axis, IndriError
from indri.cli import (
    LONGEST_AXIS,
    Doubles,
    Feed,
    Parameters,
    file,
    flag,
    integer,
    number,
    save_axis,
    saved_axis,
    warn,
)
from indri.rsf import Header, Value

_SLOWNESS, _VELOCITY = ("np", "p0", "dp"), ("nv", "v0", "dv")


class OffsetParameters(Parameters):
    offset = file("offset of each trace, for one gather or for all (default: axis 2)")
    half = flag(None, "the offsets are half-offsets (default: if label2 says so)")


class ScanParameters(OffsetParameters):
    np = integer(None, "number of slownesses; or give nv=", least=1, most=LONGEST_AXIS)
    p0 = number(None, "first slowness", "time / offset unit")
    dp = number(None, "slowness step", "time / offset unit")
    nv = integer(None, "number of velocities; or give np=", least=1, most=LONGEST_AXIS)
    v0 = number(None, "first velocity", "offset unit / time", above=0)
    dv = number(None, "velocity step", "offset unit / time")


def typed_axis(par: Parameters, names: tuple[str, str, str], default: Axis | None) -> Axis:
    """The axis of a triple of parameters such as nx= x0= dx=. Those left out come from `default`."""
    typed = {field: getattr(par, name) for field, name in zip("nod", names, strict=True) if name in par.given}
    if default:
        return default._replace(**typed)
    needed = names[:2] if typed.get("n") == 1 else names
    if missing := [f"{name}=" for name in needed if name not in par.given]:
        raise IndriError(f"the axis lacks {' '.join(missing)}; give all of {'= '.join(names)}=")
    return Axis(**typed)


class Scan(NamedTuple):
    """A panel's second axis, even in velocity or in slowness."""

    axis: Axis
    is_velocity: bool

    @property
    def slowness(self) -> Doubles:
        values = self.axis.coordinates
        if self.is_velocity and values.min() <= 0:
            raise IndriError(f"the velocities go down to {values.min():g}; keep them above 0")
        return 1 / values if self.is_velocity else values


def _typed_names(par: ScanParameters) -> tuple[str, str, str] | None:
    typed = [names for names in (_SLOWNESS, _VELOCITY) if par.given.intersection(names)]
    if len(typed) > 1:
        raise IndriError("both slownesses and velocities are given; keep np= p0= dp= or nv= v0= dv=")
    return typed[0] if typed else None


def typed_scan(par: ScanParameters, time: Axis, offset: Axis) -> Scan:
    """The scan that the parameters ask for, in the units of a gather's axes."""
    if not (names := _typed_names(par)):
        raise IndriError("no scan is given; give velocities, nv= v0= dv=, or slownesses, np= p0= dp=")
    is_velocity = names == _VELOCITY
    label, units = (
        ("Velocity", [offset.unit, time.unit]) if is_velocity else ("Slowness", [time.unit, offset.unit])
    )
    unit = "/".join(units) if all(units) else ""
    return Scan(typed_axis(par, names, None)._replace(label=label, unit=unit), is_velocity)


def panel_scan(par: ScanParameters, axis: Axis) -> Scan:
    """The scan of a panel with this axis 2: slowness unless its label or the parameters say velocity."""
    if not (names := _typed_names(par)):
        return Scan(axis, "velocity" in axis.label.lower())
    return Scan(matching_axis(par, names, axis), names == _VELOCITY)


def matching_axis(par: Parameters, names: tuple[str, str, str], axis: Axis) -> Axis:
    """An input's axis with any typed origin and step. A typed length must be the one it has."""
    typed = typed_axis(par, names, axis)
    if typed.n != axis.n:
        raise IndriError(f"{names[0]}={typed.n}, but the input has {axis.n}; leave {names[0]}= out")
    return typed


def _counts_traces(axis: Axis) -> bool:
    label = axis.label.lower()
    numbered = abs(axis.d) == 1 or any(word in label for word in ("station", "channel", "trace", "number"))
    return numbered and not axis.unit and "offset" not in label


class Offsets(NamedTuple):
    """A gather's axis 2, and whether the file `offset=` replaces its values."""

    axis: Axis
    half: bool
    listed: bool

    @classmethod
    def of(cls, par: OffsetParameters, axis: Axis, half: bool = False) -> "Offsets":
        """`half` is what an earlier program recorded."""
        half = (half or "half" in axis.label.lower()) if par.half is None else par.half
        return cls(axis, half, par.offset is not None)

    @classmethod
    def of_input(cls, par: OffsetParameters, header: Header, axis: Axis) -> "Offsets":
        """With a warning where the header shows that axis 2 does not hold the true offsets."""
        if par.offset is None and axis.n > 1:
            if saved_axis(header, "stray", 2) == axis:
                stray = header.number("stray")
                warn(f"the true offsets are up to {stray:.4g} off axis 2; give offset=FILE from sffromsegy")
            elif axis.label and _counts_traces(axis):
                warn(
                    f"axis 2 counts {axis.label}, but is taken as offset; sort by offset, or give offset=FILE"
                )
        return cls.of(par, axis)

    @classmethod
    def of_shot(cls, par: OffsetParameters, header: Header, axis: Axis) -> "Offsets":
        """For filters that subtract a wave, which would add a false one if the offsets were trace numbers."""
        unset = axis.o in (0, 1)
        if par.offset is None and axis.n > 1 and _counts_traces(axis) and (axis.label or unset):
            raise IndriError(
                f"axis 2 counts {axis.label or 'traces'}, and gives no offsets; give offset=FILE, "
                "or set o2= and d2= with label2=Offset"
            )
        return cls.of_input(par, header, axis)

    def values(self, listed: Doubles | None) -> Doubles:
        """One gather's full offsets, given its values in the file, as `Job.per_trace` feeds them."""
        return numpy.ravel(self.axis.coordinates if listed is None else listed) * (2 if self.half else 1)

    def keys(self, time: Axis) -> dict[str, Value]:
        """What `saved_gather` needs."""
        how: dict[str, Value] = {"radon_half": int(self.half), "radon_listed": int(self.listed)}
        return save_axis("radon", 1, time) | save_axis("radon", 2, self.axis) | how


def same_offsets(listed: Feed | None) -> bool:
    """Whether all gathers have the same offsets, given the feed of `offset=`."""
    return listed is None or listed.reader.size == listed.size


class SavedGather(NamedTuple):
    """The gather that a panel came from. `listed` tells that its offsets were in a file."""

    time: Axis | None
    offset: Axis | None
    half: bool
    listed: bool


def saved_gather(header: Header) -> SavedGather:
    half, listed = (bool(header.number(key, 0)) for key in ("radon_half", "radon_listed"))
    return SavedGather(saved_axis(header, "radon", 1), saved_axis(header, "radon", 2), half, listed)


def band_keys(fmin: float | None, fmax: float | None) -> dict[str, Value]:
    """The band in which a sparse panel predicts its gather. A zero overrides what earlier programs saved."""
    return {"radon_fmin": fmin or 0, "radon_fmax": fmax or 0}


def saved_band(header: Header) -> dict[str, float | None]:
    return {name: header.number(f"radon_{name}", 0) or None for name in ("fmin", "fmax")}
