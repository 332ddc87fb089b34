"""Missing traces, and traces at new offsets, modelled from the sparse Radon panel."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, Indices, rescaled
from indri._core.axis import Axis
from indri._core.errors import check_range, warn
from indri._core.geometry import coordinates
from indri.radon._prepared_gather import NITER, Recording
from indri.radon._solver import PREDICTING

# Offsets closer than this share of the largest are the same.
COINCIDENT = 1e-5


def _recorded_at(wanted: Doubles, offsets: Doubles, live: Bools) -> Indices:
    """For each wanted offset, a live trace that lies there, or -1."""
    traces = np.flatnonzero(live)
    traces = traces[offsets[traces].argsort(kind="stable")]
    slack = COINCIDENT * np.abs(offsets).max()
    found = offsets[traces].searchsorted(wanted - slack).clip(max=len(traces) - 1)
    return np.where(np.abs(offsets[traces[found]] - wanted) <= slack, traces[found], -1)


def _muted_at(wanted: Doubles, offsets: Doubles, muted: Bools) -> Bools:
    """What both the next nearer and the next farther of these traces mute. Nothing, inside the nearest."""
    order = np.abs(offsets).argsort()
    farther = np.abs(offsets)[order].searchsorted(np.abs(wanted))
    both = muted[order[farther - 1]] & muted[order[farther.clip(max=len(order) - 1)]]
    return np.asarray(both & (farther > 0)[:, None])


def radon_interp(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    slowness: Axis | ArrayLike,
    *,
    mask: ArrayLike | None = None,
    newoffset: Axis | ArrayLike | None = None,
    alpha: float = 1.0,
    niter: int = NITER,
    misfit: float = 0.0,
    fmax: float | None = None,
) -> Floats:
    """Fill the missing traces of a ([component,] offset, time) gather, or move it to `newoffset`.

    The live traces are fitted as in `sparse_radon`, and the panel is modelled at every offset wanted (Trad,
    Ulrych and Sacchi 2002). Where a trace was recorded, the result is `alpha` of it and 1 - `alpha` of the
    model. Modelled traces take the mute of their neighbours.
    """
    check_range("alpha", alpha, least=0, most=1)
    offsets, slownesses = coordinates("offset", offset), coordinates("slowness", slowness)
    wanted = offsets if newoffset is None else coordinates("newoffset", newoffset)
    gather = Recording(data, time, len(offsets), mask)
    tau, fmax = gather.intercepts(offsets, slownesses), gather.band() if fmax is None else fmax
    fitting, modelling = (gather.radon(at, slownesses, tau, fmax=fmax) for at in (offsets, wanted))
    panel = gather.invert(fitting, tau, PREDICTING, niter, misfit).panel
    filled = rescaled(modelling.forward(panel), gather.scale)
    if not gather.live.any():
        warn("no trace is live, so there is nothing to fill the gather from")
    for traces, samples, live, muted in zip(filled, gather.samples, gather.live, gather.muted, strict=True):
        if not live.any():
            continue
        traces[_muted_at(wanted, offsets[live], muted[live])] = 0
        own = np.where(live, np.arange(len(live)), -1)
        source = own if newoffset is None else _recorded_at(wanted, offsets, live)
        kept, source = source >= 0, source[source >= 0]
        traces[kept] = alpha * samples[source] + (1 - alpha) * traces[kept] * ~muted[source]
    return gather.as_given(filled)
