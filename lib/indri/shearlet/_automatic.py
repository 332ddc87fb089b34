"""The steps of the default method, on a gather that is small enough to be taken whole."""

import numpy as np

from indri._core.arrays import Bools, Floats, peak_scale, rescaled
from indri._core.no_harm import never_louder
from indri.shearlet._bursts import find_bursts
from indri.shearlet._colour import coloured, trace_colour
from indri.shearlet._components import related_groups
from indri.shearlet._noise import MIN_TRACES
from indri.shearlet._spikes import without_spikes
from indri.shearlet._wiener import by_panel, dominant_frequency, wiener_denoise

# With fewer live traces, the neighbours of an erratic one are too few to outvote it.
VOTING_TRACES = 6


def _without_erratic(panel: Floats, live: Bools, dominant: float) -> Floats:
    if live.any(axis=1).sum() < VOTING_TRACES:
        return panel
    panel = without_spikes(panel, live)
    return panel - find_bursts(panel, dominant) * live


def _without_random(gather: Floats, live: Bools, sigmas: list[float] | None) -> Floats:
    # Mutes and dead traces would spread in the filter across traces.
    plain = sigmas is not None or gather.ndim > 3 or live.mean() < 0.95
    colour = None if plain else trace_colour(gather[0])
    if colour is None:
        return wiener_denoise(gather, live, sigmas)
    return coloured(wiener_denoise(coloured(gather, np.reciprocal(colour)), live, None), colour)


def automatic(gather: Floats, live: Bools, sigma: float | None, erratic: bool) -> Floats:
    """The signal in the `live` samples of a (component, [y,] x, t) gather."""
    if gather.ndim > 3 and 1 in gather.shape[1:3]:
        line = len(gather), -1, gather.shape[-1]
        return automatic(gather.reshape(line), live.reshape(line), sigma, erratic).reshape(gather.shape)
    units: Floats = np.array([peak_scale(part) for part in gather], np.float32).reshape(
        -1, *[1] * (gather.ndim - 1)
    )
    record = gather / units
    signal = record.copy()
    traces = live.any(-1).reshape(len(live), -1).sum(1)
    chosen = np.flatnonzero(traces >= (MIN_TRACES if sigma is None else 1))
    dominant = {index: dominant_frequency(record[index]) for index in chosen}
    for index in chosen if erratic else ():
        signal[index] = by_panel(_without_erratic, record[index], live[index], dominant=dominant[index])
    for group in related_groups(signal[chosen]) if len(chosen) else ():
        members = chosen[group]
        # Noise a million times the peak removes everything already, and its square stays in range.
        sigmas = (
            None if sigma is None else [min(sigma / unit, 1e6) for unit in units.ravel()[members].tolist()]
        )
        signal[members] = _without_random(signal[members], live[members], sigmas)
    for index in chosen:
        signal[index] = never_louder(signal[index], record[index], 1 / dominant[index])
    return rescaled(signal, units)
