"""Pieces of recordings on one time axis."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from indri._core.arrays import Array
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.importing._source import check_memory, listed
from indri.importing._waveform_files import Piece

# In samples.
_UNNOTICED_SHIFT = 0.05
_LEAST_FILLED = 0.1


def _resampled(piece: Piece, dt: float) -> Piece:
    from scipy.signal import resample_poly

    ratio = Fraction(piece.dt / dt).limit_denominator(1000)
    if not 0 < ratio <= 1000 or abs(ratio * dt / piece.dt - 1) * len(piece.samples) * ratio > 0.5:
        raise IndriError(f"resample={dt:g} is in no simple ratio to {piece.dt:.9g} s; choose one that is")
    if ratio == 1:
        return piece._replace(dt=dt)
    # The mean is taken out, since the filter's ripple on a recorder's bias would pass for signal.
    samples = resample_poly(piece.samples.astype(np.float64), *ratio.as_integer_ratio(), padtype="mean")
    return Piece(piece.start, dt, samples)


def on_one_axis(
    traces: Sequence[tuple[str, Sequence[Piece]]], resample: float | None, memory: float, clock: bool
) -> tuple[Axis, Array]:
    """Named traces as (trace, time), from the first start to the last end, with zeros where unrecorded."""
    if resample:
        traces = [(name, [_resampled(piece, resample) for piece in own]) for name, own in traces]
    pieces = [piece for _, own in traces for piece in own]
    dt = min(piece.dt for piece in pieces)
    if any((piece.dt - dt) * len(piece.samples) > _UNNOTICED_SHIFT * dt for piece in pieces):
        rates = {piece.dt: f"{piece.dt:.9g} s for {name}" for name, own in traces for piece in own}
        raise IndriError(
            f"the sample intervals differ: {listed(list(rates.values()), 4)}; "
            f"choose with channel=, or give resample={dt:.9g}"
        )
    start = min(piece.start for piece in pieces)
    length = max(round((piece.start - start) / dt) + len(piece.samples) for piece in pieces)
    if max(sum(len(piece.samples) for piece in own) for _, own in traces) < _LEAST_FILLED * length:
        remedy = "give clock=n if they are separate shots or events" if clock else "import them apart"
        raise IndriError(
            f"the recordings lie far apart within {length * dt:.6g} s; {remedy}, "
            "or cut out the part that you need"
        )
    dtype = np.result_type(*{piece.samples.dtype for piece in pieces})
    check_memory(2 * len(traces) * length * dtype.itemsize, memory)
    samples = np.zeros((len(traces), length), dtype)
    short, clashing = [], []
    for row, (name, own) in zip(samples, traces, strict=True):
        is_filled = np.zeros(length, bool)
        for piece in sorted(own, key=lambda piece: piece.start):
            first = round((piece.start - start) / dt)
            span = slice(first, first + len(piece.samples))
            if np.any(is_filled[span] & (row[span] != piece.samples)) and name not in clashing:
                clashing.append(name)
            row[span], is_filled[span] = piece.samples, True
        if own and not is_filled.all():
            short.append(f"{name} ({length - is_filled.sum()} samples)")
    if short:
        warn(f"zeros fill the gaps, late starts or early ends of {len(short)} traces: {listed(short, 3)}")
    if clashing:
        warn(f"overlapping records disagree, and the later is kept, for {listed(clashing, 3)}")
    shift = max(abs(((piece.start - start) / dt + 0.5) % 1 - 0.5) for piece in pieces)
    if shift > _UNNOTICED_SHIFT:
        warn(
            f"start times move by up to {shift:.2f} of a sample onto one axis; a finer resample= lessens that"
        )
    return Axis(length, start, dt, "Time", "s"), samples
