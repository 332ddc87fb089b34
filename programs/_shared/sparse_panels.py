"""The run of sfbutterfly_radon inv=y: one band for the whole file, and a report of the misfits."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from indri.cli import Doubles, Feed, Floats, Job, Layout, Tally
from indri.radon import Recording, sparse_radon
from indri.rsf import Value

from .inversion import InversionParameters, misfit_words, require_panels
from .radon_scans import Sampler
from .scans import Offsets, band_keys


def _invert(
    offsets: Offsets, gather: Floats, listed: Doubles | None, mask: Doubles | None, **options: Any
) -> tuple[Floats, float]:
    return sparse_radon(gather, offset=offsets.values(listed), mask=mask, **options)[:2]


def write_sparse_panels(
    par: InversionParameters,
    job: Job,
    feeds: Sequence[Feed | None],
    samples: Sampler,
    offsets: Offsets,
    result: Layout,
    keys: dict[str, Value],
    options: dict[str, Any],
) -> None:
    """`feeds` give gathers, offsets and masks. `keys` go into the header, `options` to `sparse_radon`."""
    require_panels(job, result, result.space[0].n)
    options = options | par.solver_options()
    if par.fmax is None and not job.dry_run:
        # adj=n must model in the band that was fitted, and the header goes out before any panel.
        recordings = (Recording(gather, options["time"], len(offset), None) for gather, offset in samples())
        options["fmax"] = max(recording.band(options["fmin"]) for recording in recordings)
    panels = job.output(result.axes, keys | band_keys(options["fmin"], options["fmax"]))
    misfits = Tally()
    job.run(partial(_invert, offsets, **options), feeds, [panels, misfits])
    if not job.dry_run:
        job.report(misfit_words(misfits.rows))
