"""A gather with the scan and the band to fit it in: what every use of the sparse panel starts from."""

from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from indri._core.arrays import Doubles
from indri._core.axis import Axis
from indri._core.geometry import coordinates
from indri.radon._curves import Curve
from indri.radon._events import Events, find_events
from indri.radon._plans import radon_plan
from indri.radon._prepared_gather import Recording
from indri.radon._scan import Survey, scan_for, warn_if_missed
from indri.radon._solver import Prior, Solution
from indri.radon._spreading import Amplitudes, spreading, trace_levels
from indri.radon._stages import Operator, Stage, coarser_times

# The share of a gather's amplitude that a draft leaves out, and its tolerance.
DRAFT_LOSS, DRAFT_TOL = 0.25, 0.05


class PanelFit(NamedTuple):
    """A gather with its scan of `values`, its band and its events."""

    gather: Recording
    offsets: Doubles
    curve: Curve
    values: Doubles
    fmax: float
    events: Events

    @classmethod
    def of(
        cls,
        gather: Recording,
        offsets: Doubles,
        curve: Curve,
        scan: Axis | ArrayLike | None,
        fmax: float | None,
        *,
        fmin: float | None = None,
        covering: ArrayLike = (),
    ) -> "PanelFit":
        """The scan and the band that are not given come from the gather."""
        events = find_events(gather.sound, gather.time, offsets, curve)
        fmax = gather.band(fmin) if fmax is None else fmax
        if scan is None:
            scan = scan_for([Survey(events, offsets, fmax)], gather.time, curve, covering)
        return cls(gather, offsets, curve, coordinates("the scan", scan), fmax, events)

    def amplitudes(self) -> Amplitudes:
        return Amplitudes(spreading(self.events, self.gather), *trace_levels(self.gather))

    def solve(self, tau: Axis, amplitudes: Amplitudes, prior: Prior, niter: int, misfit: float) -> Solution:
        """The panel of `gather.data` over the `amplitudes` of its traces. The misfit omits the mutes."""
        stages, gather = self.stages(tau), self.gather
        solution = gather.invert(stages, prior, niter, misfit, amplitudes.recorded, gather.open)
        self.warn_if_missed()
        return solution

    def radon(self, tau: Axis, offsets: Doubles, **options: Any) -> Operator:
        return radon_plan(
            self.gather.time, offsets, self.values, tau=tau, curve=self.curve.name, fmax=self.fmax, **options
        )

    def stages(self, tau: Axis, fmin: float | None = None, **options: Any) -> list[Stage]:
        """A draft in the band that holds most of the gather, if that is narrower, and then the whole fit."""
        whole = Stage(self.radon(tau, self.offsets, fmin=fmin, **options), tau)
        if (corner := self.gather.band_without(DRAFT_LOSS, fmin)) > 0.85 * min(
            self.fmax, 0.5 / self.gather.time.d
        ):
            return [whole]
        # Lines and parabolas are quickest on the gather's own sampling.
        times = coarser_times(tau, corner) if self.curve.hyperbolic else tau
        draft = self._replace(fmax=corner).radon(times, self.offsets, fmin=fmin, tol=DRAFT_TOL)
        return [Stage(draft, times, corner), whole]

    def warn_if_missed(self) -> None:
        warn_if_missed(self.events, self.values, self.curve)
