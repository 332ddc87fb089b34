"""Cutting channels that hold several shots or events into one channel for each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from indri.importing._waveform_files import Channel

# Of a typical piece's length. A shorter silence is a gap within one recording.
_SILENCE = 0.5


def by_event(channels: Sequence[Channel]) -> list[Channel]:
    """A new event begins after a silence on all channels. If no channel holds two, they stay as they are.

    The components of a station share an event's time zero, so that they stay in step.
    """
    timed = sorted(
        (((one.zero or 0) + round(1e9 * piece.start), number, piece)
         for number, one in enumerate(channels) for piece in one.pieces),
        key=lambda entry: entry[0],
    )  # fmt: skip
    lengths = [round(1e9 * piece.dt * len(piece.samples)) for *_, piece in timed]
    silence = round(_SILENCE * float(np.median(lengths)))
    pieces, zeros = defaultdict(list), dict[tuple[str, str], int]()
    event, end = "", timed[0][0]
    for (start, number, piece), length in zip(timed, lengths, strict=True):
        if not event or start > end + silence:
            event = clock_time(start)
        end, zero = max(end, start + length), zeros.setdefault((channels[number].station, event), start)
        pieces[number, event].append(piece._replace(start=(start - zero) / 1e9))
    if len(pieces) == len(channels):
        return list(channels)
    return [
        replace(channels[number], pieces=own, zero=zeros[channels[number].station, event], event=event)
        for (number, event), own in pieces.items()
    ]


def clock_time(nanoseconds: int) -> str:
    return f"{np.datetime64(nanoseconds // 1000, 'us')}Z"
