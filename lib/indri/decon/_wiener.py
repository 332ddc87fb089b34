"""The Wiener filter f that makes sum |d_t - sum_m f_m x_(t-first-m)|^2 least, for quaternion traces."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Array, Doubles, Floats, Indices, fast_length, rescaled
from indri._core.threads import blocks, parallel_map
from indri._core.traces import trace_blocks
from indri.decon._levinson import levinson
from indri.quaternion import hamilton, pack

_BLOCK_SAMPLES = 1 << 16
_SURVEYED_TRACES = 64
_FILTERS_A_MIX = 4
# The share of the real filter's error that a quaternion one must save, on samples that it has not seen.
_WORTH_MIXING = 0.03


def some_live(traces: Floats) -> Indices:
    live = np.flatnonzero(traces.any(axis=(0, 2)))
    return live[:: -(-len(live) // _SURVEYED_TRACES)] if len(live) else np.zeros(1, np.intp)


def _spectra(traces: Array, length: int) -> Array:
    """Of the quaternions' parts; scalar traces keep their one part."""
    spectra = np.fft.rfft(traces, length)
    return spectra if len(traces) == 1 else pack(spectra.view(traces.dtype)).view(spectra.dtype)


def correlations(traces: Floats, desired: Floats | None, first: int, count: int) -> Doubles:
    """sum_t x_t conj x_(t-l) from lag 0, and sum_t d_t conj x_(t-l) from lag `first`, over the energy of x.

    Shaped (2, part, trace, lag), with zeros for a dead trace. Without `desired`, d is x. In double
    precision, since the normal equations square the range of the spectrum.
    """
    length = fast_length(traces.shape[-1] + abs(first) + count)
    spectra = _spectra(traces.astype(np.float64), length)
    mirrored = spectra.conj()
    mirrored[1:] *= -1
    r = g = np.fft.irfft(hamilton(spectra, mirrored), length)
    if desired is not None:
        g = np.fft.irfft(hamilton(_spectra(desired.astype(np.float64), length), mirrored), length)
    both = np.stack([r[..., :count], g[..., np.arange(first, first + count)]])
    return np.asarray(both / np.where(r[0, :, :1] > 0, r[0, :, :1], 1))


class Wiener(NamedTuple):
    """Traces are (component, trace, t), and form lines of `line`, along which `mix` share their correlations.

    A `desired` of None stands for the traces themselves, which makes a prediction filter.
    """

    first: int
    nf: int
    eps: float
    mix: int
    line: int

    def design(self, traces: Floats, desired: Floats | None, is_real: bool) -> Doubles:
        """The (part, trace, nf) filters. A real one has the scalar part alone, and mixes no components."""

        def correlate(block: slice) -> Doubles:
            wanted = None if desired is None else desired[:, block]
            return correlations(traces[:, block], wanted, self.first, self.nf)[:, : 1 if is_real else None]

        both = np.concatenate(parallel_map(correlate, trace_blocks(traces)), axis=2)
        mix = min(self.mix, self.line)
        places = np.arange(self.line) - mix // 2
        stride = max(mix // _FILTERS_A_MIX, 1)
        # Windows that share nearly all their traces share a filter too: long filters are dear to solve for.
        starts, owners = np.unique(
            ((places + stride // 2) // stride * stride).clip(0, self.line - mix), return_inverse=True
        )
        if mix > 1:
            sums = np.pad(both.reshape(-1, self.line, self.nf), [(0, 0), (1, 0), (0, 0)]).cumsum(axis=1)
            both = (sums[:, starts + mix] - sums[:, starts]).reshape(*both.shape[:2], -1, self.nf)
        both[0, 0, :, 0] = np.maximum(both[0, 0, :, 0], 1) * (1 + self.eps)
        r, g = both.swapaxes(1, 2)
        systems = blocks(len(r), _BLOCK_SAMPLES // r[0].size)
        solved = np.concatenate(parallel_map(lambda some: levinson(r[some], g[some]), systems))
        filters = solved.reshape(-1, len(starts), *r.shape[1:])[:, owners]
        return filters.reshape(-1, *r.shape[1:]).swapaxes(0, 1)

    def apply(self, filters: Doubles, traces: Floats, *, as_error: bool) -> Floats:
        """The parts of the filtered traces, or `as_error` of the traces less those."""
        count = traces.shape[-1]
        length = fast_length(count + abs(self.first) + self.nf)

        def filtered(block: slice) -> Floats:
            peaks = np.abs(traces[:, block]).max(axis=(0, 2))[:, None]
            unit = traces[:, block] / np.where(peaks > 0, peaks, 1)
            response, spectra = (
                np.fft.rfft(filters[:, block].astype(np.float32), length),
                _spectra(unit, length),
            )
            product = response * spectra if len(response) == 1 else hamilton(response, spectra)
            result = np.fft.irfft(product, length)[..., np.arange(count) - self.first]
            # Ahead of a trace's first arrival the FFT leaves only rounding, which would spoil a mute.
            begun = np.logical_or.accumulate(unit.any(axis=0), axis=-1)
            result *= begun & np.pad(begun, [(0, 0), (max(self.first, 0), 0)])[:, :count]
            whole = unit if len(unit) == 1 else pack(unit)
            return rescaled(np.asarray(whole - result if as_error else result, np.float32), peaks)

        return np.concatenate(parallel_map(filtered, trace_blocks(traces)), axis=1)

    def needs_quaternions(self, traces: Floats, desired: Floats | None) -> bool:
        """Whether filters from each half of the traces' times then fit the other half clearly better.

        Quaternions always fit their own samples better, by turning one event into another.
        """
        chosen, middle = some_live(traces), traces.shape[-1] // 2
        trial = self._replace(line=len(chosen))
        halves = [
            [None if one is None else one[:, chosen, times] for one in (traces, desired)]
            for times in (slice(middle), slice(middle, None))
        ]
        errors = np.zeros(2)
        for (known, known_desired), (other, other_desired) in (halves, halves[::-1]):
            assert known is not None and other is not None
            target = pack(other if other_desired is None else other_desired).astype(np.float64)
            energy = np.square(target).sum(axis=(0, 2))
            for kind, is_real in enumerate((True, False)):
                result = trial.apply(trial.design(known, known_desired, is_real), other, as_error=False)
                errors[kind] += np.sum(
                    np.square(target - result).sum(axis=(0, 2))[energy > 0] / energy[energy > 0]
                )
        return bool(errors[1] < (1 - _WORTH_MIXING) * errors[0])
