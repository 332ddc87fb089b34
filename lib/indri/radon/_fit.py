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
from indri.radon._solver import Draft, Operator, Prior, Solution
from indri.radon._spreading import Amplitudes, spreading, trace_levels

# The shares of a gather's amplitude that the drafts leave out, and their tolerance.
DRAFT_LOSSES, DRAFT_TOL = (0.5, 0.2), 0.05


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
        radon = self.radon(tau, self.offsets)
        solution = self.gather.invert(
            radon, tau, prior, niter, misfit, amplitudes.recorded, self.gather.open, self.drafts(tau)
        )
        self.warn_if_missed()
        return solution

    def radon(self, tau: Axis, offsets: Doubles, **options: Any) -> Operator:
        return radon_plan(
            self.gather.time, offsets, self.values, tau=tau, curve=self.curve.name, fmax=self.fmax, **options
        )

    def drafts(self, tau: Axis, fmin: float | None = None) -> list[Draft]:
        corners = [self.gather.band_without(share, fmin) for share in DRAFT_LOSSES]
        return [
            Draft(
                self._replace(fmax=corner).radon(tau, self.offsets, fmin=fmin, tol=DRAFT_TOL),
                corner * self.gather.time.d,
            )
            for corner in corners
            if corner < 0.95 * self.fmax
        ]

    def warn_if_missed(self) -> None:
        warn_if_missed(self.events, self.values, self.curve)
