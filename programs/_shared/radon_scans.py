"""One scan for a whole file in the Radon programs: as typed, or chosen from its first gathers."""

from collections.abc import Callable, Sequence
from functools import cache

from indri import Axis, IndriError, cli
from indri.cli import Feed
from indri.radon import common_scan

from .sampling import Sample, fullest_gathers
from .scans import Offsets, Scan, ScanParameters, typed_scan

SCAN = ("np", "p0", "dp", "nv", "v0", "dv")
SAMPLES = 3
CURVE_MEANING = "t = sqrt(tau^2 + p^2 h^2), tau + p h, or tau + p h^2"

Sampler = Callable[[], Sequence[Sample]]


def sampler(job: cli.Job, gathers: Feed, offsets: Offsets, listed: Feed | None, mask: Feed | None) -> Sampler:
    """The gathers that stand for the file, to be read only if they are needed."""
    return cache(lambda: fullest_gathers(job, gathers, offsets, listed, mask, SAMPLES))


def _labelled(axis: Axis, time: Axis, offset: Axis, curve: str) -> Axis:
    label, power = ("Curvature", "^2") if curve == "parabolic" else ("Slowness", "")
    return axis._replace(
        label=label, unit=f"{time.unit}/{offset.unit}{power}" if time.unit and offset.unit else ""
    )


def file_scan(
    par: ScanParameters,
    job: cli.Job,
    time: Axis,
    offset: Axis,
    samples: Sampler,
    *,
    curve: str = "hyperbolic",
    fmax: float | None = None,
    covering: Sequence[float] = (),
) -> Scan:
    """The typed scan; or else one that suits `samples()` and reaches `covering`, which is reported."""
    if par.given.intersection(SCAN):
        scan = typed_scan(par, time, offset)
        if scan.is_velocity and curve == "parabolic":
            raise IndriError("a parabola has no velocity; give its curvatures as np= p0= dp=, or no scan")
        return scan if scan.is_velocity else Scan(_labelled(scan.axis, time, offset, curve), False)
    axis = common_scan(samples(), time, curve=curve, fmax=fmax, covering=covering)
    words = f"chose np={axis.n} p0={axis.o:g} dp={axis.d:g}"
    if curve == "hyperbolic":
        words += f", velocities {1 / axis.coordinates[-1]:.4g} to {1 / axis.o:.4g}"
    job.report(words)
    return Scan(_labelled(axis, time, offset, curve), False)
