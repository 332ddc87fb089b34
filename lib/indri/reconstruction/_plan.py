"""The options of a reconstruction, checked and with their defaults."""

from collections.abc import Sequence
from typing import NamedTuple

from indri._core.arrays import Doubles
from indri._core.errors import IndriError, check_choice, check_range
from indri._core.patches import per_axis
from indri.quaternion import basis_about
from indri.reconstruction._pocs import MODES, PACKINGS, SCHEDULES, Pocs
from indri.reconstruction._survey import Survey
from indri.reconstruction._window_choice import default_pad

METHODS = ("wiener", "pocs")

_MOST_ITERATIONS = 10_000


class Plan(NamedTuple):
    """`sizes` and `overlaps` are in array order, and None leaves them to the data. A trial is rough."""

    pocs: Pocs | None
    niter: int
    alpha: float
    pad: float
    sizes: tuple[int, ...] | None
    overlaps: tuple[int, ...] | None
    is_trial: bool = False


def make_plan(
    survey: Survey,
    *,
    method: str | None = None,
    niter: int | None = None,
    alpha: float | None = None,
    perci: float | None = None,
    percf: float | None = None,
    schedule: str | None = None,
    mode: str | None = None,
    perfreq: bool | None = None,
    packing: str | None = None,
    mu: Sequence[float] | None = None,
    w: int | Sequence[int] | None = None,
    overlap: int | Sequence[int] | None = None,
    pad: float | None = None,
) -> Plan:
    """The options are those of `qpocs`."""
    thresholds = {"perci": perci, "percf": percf, "schedule": schedule, "mode": mode, "perfreq": perfreq}
    transform = {"packing": packing, "mu": mu}
    given = [name for name, value in (thresholds | transform).items() if value is not None]
    if method is None:
        method = "pocs" if given or niter is not None or alpha is not None else "wiener"
    check_choice("method", method, METHODS)
    if method == "wiener" and given:
        raise IndriError(f"{given[0]}= has no meaning for method=wiener; drop one of the two")
    if method == "pocs" and survey.stray is not None:
        raise IndriError("thresholding takes traces to lie on the grid; give method=wiener with position=")
    check_range("niter", niter, least=1, most=_MOST_ITERATIONS)
    check_range("alpha", alpha, least=0, most=1)
    check_range("pad", pad, least=1, most=16)
    niter = int(niter or (100 if method == "pocs" else 4))
    alpha = 1.0 if alpha is None else float(alpha)
    pad = pad or default_pad(survey.live.shape[1:], method)
    pocs = None
    if method == "pocs":
        perci = 99.0 if perci is None else perci
        percf = min(1.0, perci) if percf is None else percf
        schedule = "exponential" if schedule is None else schedule
        mode = "garrote" if mode is None else mode
        pocs = Pocs(niter, alpha, perci, percf, schedule, mode, bool(perfreq), _basis(packing, mu), pad)
        _check_thresholds(pocs)
    sizes = None if w is None else per_axis("w", w, survey.live.ndim)
    overlaps = None if overlap is None else per_axis("overlap", overlap, survey.live.ndim)
    return Plan(pocs, niter, alpha, pad, sizes, overlaps)


def _basis(packing: str | None, mu: Sequence[float] | None) -> Doubles | None:
    if packing is None:
        packing = "spectral" if mu is None else "time"
    check_choice("packing", packing, PACKINGS)
    if packing == "time":
        return basis_about((1, 1, 1) if mu is None else mu)
    if mu is not None:
        raise IndriError("mu= has no meaning for packing=spectral; drop one of the two")
    return None


def _check_thresholds(pocs: Pocs) -> None:
    check_choice("schedule", pocs.schedule, SCHEDULES)
    check_choice("mode", pocs.mode, MODES)
    check_range("alpha", pocs.alpha, above=0)
    check_range("perci", pocs.perci, above=0, most=100)
    check_range("percf", pocs.percf, least=0, most=pocs.perci)
    if pocs.schedule == "exponential" and pocs.percf == 0:
        raise IndriError("an exponential schedule cannot reach percf=0; raise it, or use schedule=linear")
