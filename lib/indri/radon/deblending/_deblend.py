"""Simultaneous sources: blending by known firing delays, and their separation."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats, as_floats, peak_scale, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.geometry import check_time
from indri.radon._prepared_gather import check_gather
from indri.radon.deblending._blender import Blender, delays_in_samples
from indri.radon.deblending._separation import DEBLEND_NITER, separate_sources


def _blend(data: ArrayLike, time: Axis, delay: ArrayLike | None) -> Floats:
    check_time("t", time)
    delays, sources = delays_in_samples(delay, time), as_floats(data, "data", 3)
    if len(sources) != len(delays):
        raise IndriError(f"data has {len(sources)} sources and delay {len(delays)}; give delays for each")
    check_gather(sources[0], delays.shape[1], time)
    scale = np.float32(peak_scale(sources))
    return rescaled(Blender(time.n, delays).blended(np.moveaxis(sources / scale, 0, -3)).copy(), scale)


def radon_deblend(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike | None = None,
    slowness: Axis | ArrayLike | None = None,
    delay: ArrayLike | None = None,
    *,
    blend: bool = False,
    method: str = "auto",
    mask: ArrayLike | None = None,
    niter: int = DEBLEND_NITER,
    misfit: float = 0.0,
    fmax: float | None = None,
) -> Floats:
    """Deblending: separate simultaneous sources with known firing delays, or blend them.

    Trace x holds ``sum over s of d_s(x, t - delay[s, x])``. Each source is modelled by what is coherent on
    its own clock. What the models leave is shared out by the sources' local error variances, so blending the
    result gives the gather back. Dead traces are modelled.

    Parameters
    ----------
    data : array ([component,] x, t)
        A gather in which the delays vary from trace to trace, such as a receiver or CMP gather. With `blend`,
        the sources, shaped (source, [component,] x, t).
    time : Axis
        Its time axis, in s.
    offset : Axis, or array (x,) or (source, x), optional
        Without it, traces are taken as evenly spaced.
    slowness : Axis or array, optional
        The scan of the Radon panels. By default it follows from the data.
    delay : array (source, x)
        Firing times in s, from the start of each trace. They must be given.
    blend : bool
        Go the other way, from sources to the gather.
    method : {"auto", "fk", "radon"}
        "fk" filters local f-k windows (after Abma and others, 2015). "radon" fits a sparse hyperbolic panel
        for each source (after Moore and others, 2008; Ibrahim and Sacchi, 2014). "auto" weights the two by
        how they predict held-out traces, and is "fk" without `offset`.
    mask : array, optional
        One value a trace, non-zero where live. By default the all-zero traces are dead.
    niter, misfit : int, float
        Each method stops after so many iterations, or at this relative misfit.
    fmax : float, optional
        The highest frequency modelled, in Hz (default: from the data).

    Returns
    -------
    ndarray (source, [component,] x, t)
        The sources, each on its own clock. With `blend`, the gather.

    Examples
    --------
    >>> sources = [indri.synth(nt=250, nx=40, t=t, v=2000) for t in (0.3, 0.4)]
    >>> time, delay = indri.Axis(250, 0, 0.004), np.random.default_rng(0).uniform(0, 0.3, (2, 40))
    >>> blended = indri.radon_deblend(sources, time, delay=delay, blend=True)
    >>> indri.snr(indri.radon_deblend(blended, time, delay=delay), sources) > 25
    True
    """
    if blend:
        return _blend(data, time, delay)
    return separate_sources(
        data, time, offset, slowness, delay, method=method, mask=mask, niter=niter, misfit=misfit, fmax=fmax
    ).sources
