"""The 2-D quaternion analytic signal, held as the two complex signals into which it splits.

With H the Hilbert transform, q = f + i Ht f + j Hx f + k Ht Hx f = a + b i + c j + d k (after Bulow, 1999).
Then z+ = (a - d) + i (b + c) and z- = (a + d) + i (b - c) are z +- i Hx z, where z = f + i Ht f.
z+ holds the events that rise along x, and z- those that descend.
"""

import numpy as np

from indri._core.arrays import Complexes, Floats, fast_length


def complex_traces(gather: Floats, period: float | None = None) -> Complexes:
    """f + i Ht f; with `period`, of a broad band about that many samples a cycle."""
    nt = gather.shape[-1]
    length = fast_length(nt + nt // 4 + 16)
    frequency = np.fft.rfftfreq(length)
    gain = np.where((frequency > 0) & (frequency < 0.5), 2.0, 1.0)
    if period:
        gain *= frequency * period * np.exp((1 - (frequency * period) ** 2) / 2)
    spectrum = np.fft.rfft(gather, length, norm="ortho") * gain.astype(np.float32)
    return np.asarray(np.fft.ifft(spectrum, length, norm="ortho")[..., :nt], np.complex64)


def split_dips(traces: Complexes) -> Complexes:
    """z+ and z-, shaped (2, ..., x, t), from z. The line is mirrored, since a cut end would glow."""
    nx = traces.shape[-2]
    spectrum = np.fft.fft(np.concatenate([traces, traces[..., ::-1, :]], axis=-2), axis=-2, norm="ortho")
    spectrum *= np.sign(np.fft.fftfreq(2 * nx)).astype(np.float32)[:, None]
    odd = np.fft.ifft(spectrum, axis=-2, norm="ortho")[..., :nx, :]
    return np.stack([traces + odd, traces - odd])


def split_dips_locally(traces: Complexes) -> Complexes:
    """As `split_dips` with Hx cut down to the two nearest traces, so that a change stays where it is."""
    odd = np.zeros_like(traces)
    odd[..., 1:-1, :] = (traces[..., :-2, :] - traces[..., 2:, :]) * np.complex64(0.5j)
    return np.stack([traces + odd, traces - odd])
