"""Filling a volume's missing traces, whole or in blocks: its outline, true positions and forecast."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from indri._core.arrays import Array, Bools, Doubles, Floats, live_traces
from indri._core.axis import Axis
from indri._core.errors import collecting_warnings, warn
from indri._core.outline import inside_outline
from indri._core.patches import Window
from indri.cli._job import Job
from indri.cli._layout import Layout
from indri.cli._parameters import VolumeParameters
from indri.cli._saved_axes import save_axis
from indri.cli._source import Source
from indri.cli._tally import Tally
from indri.cli._trace_positions import Cells, position_feed
from indri.cli._volumes import Blocks, fits_whole, volumes_in_blocks
from indri.rsf import Header, Value, Writer

Energies = tuple[float, float]

# What a method says of its input is true of one block, but need not be of the volume.
_OF_ONE_BLOCK = ("traces stay empty", "no trace is missing")


class Filler(NamedTuple):
    """`fill(volume, mask, outside=, [position=])` gives the traces, with positions counted in cells.

    `forecast`, called alike, gives the energies of held-out traces and of their error.
    """

    fill: Callable[..., Floats]
    forecast: Callable[..., Energies] | None = None

    def apply(
        self, volume: Floats, mask: Array | None, located: Doubles | None, outside: bool = True
    ) -> tuple[Floats, Energies]:
        where = {} if located is None else {"position": located if len(located) > 1 else located[0]}
        filled = self.fill(volume, mask, outside=outside, **where)
        if not self.forecast:
            return filled, (0, 0)
        # The forecast runs the same method, which has had its say.
        with collecting_warnings():
            return filled, self.forecast(volume, mask, outside=outside, **where)


def fill_volumes(
    filler: Filler,
    par: VolumeParameters,
    job: Job,
    source: Source,
    layout: Layout,
    *,
    mask: str | None,
    outside: bool,
    position: str | None = None,
) -> list[Array]:
    """Fill each gather, to standard output, and return the forecast of each."""
    masks = job.per_trace(mask, layout)
    positions = position_feed(job.input(position), layout) if position else None
    cells = Cells(layout.space, position or "")
    output = job.output(layout.axes, _on_grid(job.history, layout) if positions else None)
    forecasts = Tally()
    if fits_whole(par, job, layout, [masks, positions]):
        feeds = [job.gathers(source, layout), masks, positions]
        job.run(partial(_fill_whole, filler, cells, outside), feeds, [output, forecasts])
        return forecasts.rows
    if positions:
        job.require_memory(16 * positions.size, "the positions of a volume's traces")
    for blocks in volumes_in_blocks(par, job, source, layout, masks):
        recorded = np.asarray(blocks.live.any(axis=0))
        located = cells.locate(positions.read(1)[0], recorded) if positions else None
        wanted = np.ones_like(recorded) if outside else inside_outline(recorded)
        forecasts.write(_fill_in_blocks(filler, blocks, located, wanted, output))
    return forecasts.rows


def _on_grid(history: Header, layout: Layout) -> dict[str, Value]:
    """Header keys that tell later programs along which axes the traces now lie at their cells' centres."""
    earlier = history["on_grid"].split(",") if "on_grid" in history else []
    labels = dict.fromkeys([*earlier, *(axis.label for axis in layout.space)])
    no_strays = {"stray": 0, **save_axis("stray", 2, Axis(1))} if "stray" in history else {}
    return {"on_grid": ",".join(labels), **no_strays}


def _fill_whole(
    filler: Filler, cells: Cells, outside: bool, volume: Floats, mask: Array | None, positions: Doubles | None
) -> tuple[Floats, Energies]:
    if positions is not None:
        positions = cells.locate(positions, np.asarray(live_traces(volume, mask).any(axis=0)))
    return filler.apply(volume, mask, positions, outside)


def _fill_block(
    filler: Filler, block: Floats, live: Bools, located: Doubles | None
) -> tuple[Floats, Energies]:
    if not live.any():
        return np.zeros_like(block), (0, 0)
    with collecting_warnings() as said:
        result = filler.apply(block, live, located)
    for message in said:
        if not any(words in message for words in _OF_ONE_BLOCK):
            warn(message)
    return result


def _fill_in_blocks(
    filler: Filler, blocks: Blocks, located: Doubles | None, wanted: Bools, output: Writer
) -> Energies:
    def within(window: Window) -> tuple[Any, ...]:
        if located is None:
            return (None,)
        return (np.stack([at[window] - span.start for at, span in zip(located, window[::-1], strict=True)]),)

    forecasts = [energies for (energies,) in blocks.run(partial(_fill_block, filler), within)]
    filled = blocks.write(output, wanted)
    if blocks.live.any() and (empty := np.count_nonzero(wanted & ~blocks.live & ~filled)):
        warn(
            f"{empty} of {filled.size} traces stay empty, with no signal near them; "
            "check the mask, or widen w= and block="
        )
    signal, error = np.sum(forecasts, axis=0)
    return signal, error
