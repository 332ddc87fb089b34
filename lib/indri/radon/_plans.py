"""The operator for a family of curves and a geometry, which every gather that has them shares."""

from typing import Any

import numpy as np

from indri._core.arrays import Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.geometry import check_time, check_units
from indri._core.threads import shared_plan
from indri.radon._curves import LINE, Curve
from indri.radon._operator import LEAST_TOL, MOST_TOL, HyperbolicRadon
from indri.radon._shift_radon import ShiftRadon
from indri.radon._stages import Operator


# A gather takes two plans with its draft, and the gathers of a line often alternate between geometries.
@shared_plan(keep=8)
def _shared(kind: Any, time: Axis, levers: bytes, values: bytes, **options: Any) -> Any:
    """The rows come as the bytes of float64 values, which can be hashed."""
    return kind(time, np.frombuffer(levers), np.frombuffer(values), **options)


def hyperbolic_plan(time: Axis, offsets: Doubles, slownesses: Doubles, **options: Any) -> HyperbolicRadon:
    check_units(offsets, slownesses, time)
    return _shared(HyperbolicRadon, time, offsets.tobytes(), slownesses.tobytes(), **options)


def radon_plan(
    time: Axis, offsets: Doubles, values: Doubles, *, curve: str = "hyperbolic", **options: Any
) -> Operator:
    """`values` are the scan, and `options` those of `HyperbolicRadon`, with `tau` among them."""
    options = {name: value for name, value in options.items() if value is not None}
    if (family := Curve.named(curve)).hyperbolic:
        return hyperbolic_plan(time, offsets, values, **options)
    if family == LINE:
        check_units(offsets, values, time)
    options.pop("reuse", None)
    if [options.pop(name, None) or "auto" for name in ("method", "N", "q")] != 3 * ["auto"]:
        raise IndriError(f"method=, N= and q= belong to hyperbolas, not to curve={curve}; leave them out")
    check_time("tau", options["tau"])
    check_range("tol", options.get("tol"), least=LEAST_TOL, most=MOST_TOL)
    levers, record = family.levers(offsets), time.n * time.d
    if (longest := np.abs(values).max() * np.abs(levers).max()) > family.longest_lag * record:
        raise IndriError(
            f"the scan has moveouts of {longest:g}, but the record lasts {record:g}; "
            "give it in the units of the record"
        )
    return _shared(ShiftRadon, time, levers.tobytes(), values.tobytes(), **options)
