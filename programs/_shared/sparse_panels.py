"""The run of sfbutterfly_radon inv=y: one band for the whole file, and a report of the misfits."""

from functools import partial
from typing import Any

import numpy as np

from indri import Axis
from indri.cli import Doubles, Floats, Job, Layout
from indri.radon import Recording, sparse_radon
from indri.rsf import Reader

from .inversion import InversionParameters, require_panels
from .scans import Offsets, band_keys


class _Misfits:
    """An output of `Job.run` that keeps one misfit a gather, for the closing report."""

    def __init__(self, count: int) -> None:
        self.axes: tuple[Axis, ...] = (Axis(count),)
        self._values: list[float] = []

    def write(self, data: Any) -> None:
        self._values.append(float(data))

    def __str__(self) -> str:
        if len(values := self._values) == 1:
            return f"misfit {values[0]:.3g}"
        return f"mean misfit {np.mean(values):.3g}, worst {max(values):.3g} in gather {np.argmax(values) + 1}"


def _invert(
    offsets: Offsets, gather: Floats, listed: Doubles | None, mask: Doubles | None, **options: Any
) -> tuple[Floats, float]:
    return sparse_radon(gather, offset=offsets.values(listed), mask=mask, **options)[:2]


def write_sparse_panels(
    par: InversionParameters,
    job: Job,
    source: Reader,
    layout: Layout,
    result: Layout,
    options: dict[str, Any],
) -> None:
    """`options` go to `sparse_radon`."""
    require_panels(job, result, result.space[0].n)
    gathers, mask = job.gathers(source, layout), job.per_trace(par.mask, layout)
    options = options | par.solver_options()
    if par.fmax is None and not job.dry_run:
        # adj=n must model in the band that was fitted, and the header goes out before any panel.
        job.require_memory(4 * gathers.size, "one gather")
        first = Recording(gathers.peek(), layout.time, layout.space[0].n, mask.peek() if mask else None)
        options["fmax"] = first.band(options["fmin"])
    offsets, misfits = Offsets.of_input(par, source.header, layout.space[0]), _Misfits(layout.count)
    panels = job.output(result.axes, offsets.keys(layout.time) | band_keys(options["fmin"], options["fmax"]))
    listed = job.per_trace(par.offset, layout, by_component=False)
    job.run(partial(_invert, offsets, **options), [gathers, listed, mask], [panels, misfits])
    if not job.dry_run:
        job.report(str(misfits))
