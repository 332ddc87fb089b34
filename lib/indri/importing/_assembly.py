"""Sources side by side, as one dataset with axes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from indri._core.arrays import MAX_COMPONENTS, Array, Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri.importing._reading import Options, read_sources
from indri.importing._single_precision import Converter
from indri.importing._source import Source, listed, natural, spelt
from indri.rsf import MAX_AXES, shape_of

AXIS_KEYS = {
    f"{field}{number}": (field, number) for number in range(1, MAX_AXES + 1) for field in Axis._fields
}


class Assembly:
    """The files' `axes`, trace `headers`, header `keys` and `notes` on what was chosen, and their samples.

    `stated` has the user's keys of the output's axes, such as d1.
    """

    def __init__(self, paths: Sequence[str], options: Options, stated: Mapping[str, Any], caxis: int) -> None:
        check_range("caxis", caxis, least=0, most=MAX_AXES)
        if caxis in (1, 2):
            raise IndriError(f"axis {caxis} cannot hold the components; set caxis= to 3 or more, or to 0")
        given: dict[int, dict[str, Any]] = {}
        for key, value in stated.items():
            field, number = AXIS_KEYS[key]
            if field in ("n", "o", "d"):
                check_range(key, value, above=0 if field == "n" or key == "d1" else None)
            given.setdefault(number, {})[field] = value
        sources = read_sources(paths, options, {n: own["n"] for n, own in given.items() if "n" in own})
        _check_alike(sources)
        self.notes = list(dict.fromkeys(note for source in sources for note in source.notes))
        self.keys = {} if "o1" in stated else dict(sources[0].keys)
        self.dtype = np.complex64 if any(one.samples.dtype.kind == "c" for one in sources) else np.float32
        if self.dtype is np.complex64:
            warn("the samples are complex and stay so; the other programs take real ones")

        axes = _own_axes(sources[0])
        are_components = 1 < len(sources) <= MAX_COMPONENTS and caxis > 0
        if are_components:
            axes += [Axis(1)] * (2 - len(axes))
            self.keys["components"] = ",".join(source.name for source in sources)
        else:
            sources.sort(key=lambda source: natural(source.name))
        self._sources, self._shape = sources, shape_of(axes)
        # How many of each source's axes, in NumPy's order, come before the one that counts the sources.
        self._outer = max(len(axes) + 1 - caxis, 0) if are_components else 0
        if len(sources) > 1:
            at = len(axes) - self._outer
            label = "Component" if are_components else "Gather" if at > 1 else "Trace"
            axes.insert(at, Axis(len(sources), 0 if are_components else 1, 1, label))
            self.notes.insert(0, f"the {label.lower()}s are {listed([source.name for source in sources])}")
        self.axes = _as_stated(axes, given)
        if "d1" not in stated and not (sources[0].axes and sources[0].axes[0]):
            warn(
                f"{sources[0].name} states no sample interval, so axis 1 counts samples; give d1= in seconds"
            )
        self.headers: dict[str, Doubles] = {
            key: np.stack(
                [source.headers[key].reshape(self._shape[:-1]) for source in sources], self._outer
            ).reshape(shape_of(self.axes[1:]))
            for key in sources[0].headers
            if all(key in source.headers for source in sources)
        }

    @property
    def offset(self) -> Doubles | None:
        """One a trace for all components, if the files give them all."""
        offsets = (
            self._sources[0].headers.get("offset")
            if "components" in self.keys
            else self.headers.get("offset")
        )
        if offsets is None or not np.isfinite(offsets).all():
            return None
        return offsets.reshape(shape_of(self.offset_axes))

    @property
    def offset_axes(self) -> tuple[Axis, ...]:
        at = len(self._shape) - self._outer if "components" in self.keys else None
        return tuple(axis for number, axis in enumerate(self.axes) if number not in (0, at))

    def blocks(self, nan: str, null: float | None, scale: float) -> Iterator[Array]:
        """(trace, time) pieces of the output, in order."""
        check_choice("nan", nan, ("refuse", "zero"))
        check_range("scale", scale)
        converter = Converter(self.dtype, nan, null, scale)
        for index in np.ndindex(self._shape[: self._outer]):
            for source in self._sources:
                yield from converter.blocks(
                    source.samples.reshape(self._shape)[index], source.name, source.decode
                )
        converter.finish()


def _check_alike(sources: Sequence[Source]) -> None:
    first = sources[0]
    for other in sources[1:]:
        if other.samples.shape != first.samples.shape:
            sizes = (f"{one.name} is {spelt(one.samples.shape[::-1])}" for one in (first, other))
            raise IndriError(f"{' and '.join(sizes)}, time first; give arrays of one shape")
        times = [one.axes[0] for one in (first, other) if one.axes and one.axes[0]]
        if times and not np.allclose(times[0].coordinates, times[-1].coordinates, 0, times[0].d / 4):
            raise IndriError(f"{first.name} and {other.name} have different times; import each apart")


def _own_axes(source: Source) -> list[Axis]:
    """Without the trailing axes of one sample that nothing describes."""
    sizes = source.samples.shape[::-1]
    known = [*source.axes, *[None] * len(sizes)]
    unknown = [
        Axis(sizes[0], label="Sample"),
        *(Axis(n, 1, 1, "Trace") for n in sizes[1:2]),
        *map(Axis, sizes[2:]),
    ]
    axes = [own or default for own, default in zip(known, unknown, strict=False)]
    while len(axes) > 1 and axes[-1].n == 1 and not known[len(axes) - 1]:
        axes.pop()
    return axes


def _as_stated(axes: Sequence[Axis], given: Mapping[int, Mapping[str, Any]]) -> tuple[Axis, ...]:
    axes = [*axes, *[Axis(1)] * (max(given, default=0) - len(axes))]
    for number, own in given.items():
        axis = axes[number - 1]
        if own.get("n", axis.n) != axis.n:
            sizes = spelt([one.n for one in axes])
            raise IndriError(
                f"n{number}={own['n']} does not fit {sizes}, time first; drop it, or check taxis="
            )
        if "d" in own and axis.label in ("Sample", "Trace"):
            # It no longer counts. Time is in seconds, unless the user calls it something else.
            is_time = number == 1 and own.get("label", "Time").lower() == "time"
            axis = Axis(axis.n, label="Time", unit="s") if is_time else Axis(axis.n)
        elif (
            "d" in own
            and axis.unit
            and "unit" not in own
            and not math.isclose(own["d"], axis.d, rel_tol=1e-5)
        ):
            warn(f"d{number}={own['d']:g} replaces the file's {axis.d:g}; the samples are not resampled")
        elif "unit" in own and "d" not in own and axis.unit not in ("", own["unit"]):
            raise IndriError(f"axis {number} is in {axis.unit}; give d{number}= in {own['unit']} too")
        axes[number - 1] = axis._replace(**own)
    return tuple(axes)
