"""Deblend simultaneous sources with known firing delays, or blend them.

Each trace of the input holds every source, fired that long after the trace starts. The delays must vary
from trace to trace, as dithers do in a receiver or CMP gather. The output gains an axis of sources, after any
components, each source on its own clock. blend=y goes the other way: its sources are on axis 3, or after an
axis labelled Component.

Only delay= is needed. By default the sources are separated in local f-k windows, which suit split spreads and
unknown apexes, and sparse hyperbolic Radon panels are mixed in as far as they predict held-out traces better.
The program reports that weight, any scan that it chose, and the misfit: the share of the input that was not
modelled, but shared out by amplitude. Blending the output gives the input back.

Examples:
    sfsynth nx=80 dx=25 ng=2 t=0.4,0.8,1.2 v=1600,2000,2400 shift=0.1,-0.15,0.2 > sources.rsf
    sfradon_deblend blend=y dither=0.3 newdelay=delay.rsf < sources.rsf > blended.rsf
    sfradon_deblend delay=delay.rsf < blended.rsf > separated.rsf
    sfradon_deblend method=radon np=100 p0=0.0003 dp=0.000004 delay=delay.rsf < blended.rsf > panels-only.rsf
"""

import math
from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Doubles, Feed, Floats, matching_feed
from indri.radon import DEBLEND_METHODS, DEBLEND_NITER, MOST_ITERATIONS, radon_deblend, separate_sources

from ._shared.inversion import InversionParameters, misfit_words, require_panels
from ._shared.radon_scans import SCAN
from ._shared.scans import Offsets, typed_scan

DELAYS = "one delay a trace and source"
# Local windows hold about this many copies of the sources.
COPIES = 32


class Parameters(InversionParameters):
    delay = cli.file("firing times: traces on axis 1, sources on axis 2; for one gather or for each")
    offset = cli.file("offset of each trace, or of each trace and source, as delay= (default: axis 2)")
    method = cli.choice(
        "auto", DEBLEND_METHODS, "local f-k windows, Radon panels, or both as the data decide"
    )
    niter = cli.integer(DEBLEND_NITER, "most iterations of each method", least=1, most=MOST_ITERATIONS)
    blend = cli.flag(False, "y: add the sources up at their firing times")
    dither = cli.number(None, "blend=y: draw delays up to this, for all but the first source", "s", least=0)
    seed = cli.integer(0, "seed of those delays", least=0)
    newdelay = cli.file("output: the delays drawn")


def summary(figures: cli.Tally) -> str:
    """Each gather's misfit is followed by the panels' weight and the n, o and d of any scan chosen."""
    misfits, weights, *scans = np.transpose(figures.rows)
    words = "local f-k windows"
    if used := np.count_nonzero(weights):
        n, first, step = (values[weights.argmax()] for values in scans)
        words = "Radon panels" if weights.min() == 1 else f"{words} and Radon panels"
        if used < len(weights):
            words += f" in {used} of {len(weights)} gathers"
        if weights.min() < 1:
            words += f", at weight {weights.sum() / used:.2f}"
        if n:
            words += f"; chose {'scans such as ' * (len(weights) > 1)}np={n:g} p0={first:g} dp={step:g}"
    return f"{words}; {misfit_words(misfits)}"


def separate(
    offsets: Offsets,
    gather: Floats,
    delay: Doubles,
    listed: Doubles | None,
    mask: Doubles | None,
    **more: Any,
) -> tuple[Floats, Doubles]:
    offset = offsets.values(listed).reshape(-1, gather.shape[-2])
    sources, misfit, weight, scan = separate_sources(gather, offset=offset, delay=delay, mask=mask, **more)
    return sources, np.array([misfit, weight, *(scan[:3] if scan else (0, 0, 0))])


def blend(time: Axis, drawn: Floats | None, sources: Floats, delay: Doubles) -> Floats:
    return radon_deblend(sources, time, None, None, delay if drawn is None else drawn, blend=True)


def run_blend(par: Parameters, job: cli.Job, source: cli.Source) -> None:
    labelled = source.header.axis(3).label.lower().startswith("component")
    layout = cli.component_layout(source.header, (3 if labelled else 0) if par.caxis is None else par.caxis)
    if not layout.rest or layout.rest[0].n < 2:
        raise IndriError("the input has one source; put two or more on the axis after offset and component")
    if par.mask:
        raise IndriError("mask= is for separating; blend without it, and remove traces with sfdegrade")
    shots, layout = layout.rest[0], layout._replace(rest=layout.rest[1:])
    if (par.delay is None) == (par.dither is None) or (par.dither is None) != (par.newdelay is None):
        raise IndriError("blending needs one set of delays; give delay=FILE, or dither= and newdelay=FILE")
    shape, drawn, delays = (shots.n, layout.space[0].n), None, None
    if par.dither is None:
        delays = matching_feed(job.input(par.delay), layout, [shape], DELAYS, np.float64)
    else:
        drawn = np.random.default_rng(par.seed).uniform(0, par.dither, shape).astype(np.float32)
        drawn[0] = 0
        job.output((layout.space[0], Axis(shots.n, 1, 1, "Source")), path=par.newdelay).write(drawn)
    feed = Feed(source, (shots.n, *layout.shape), layout.count)
    job.run(partial(blend, layout.time, drawn), [feed, delays], [job.output(layout.axes)])


def run_separation(par: Parameters, job: cli.Job, source: cli.Source) -> None:
    if par.delay is None or par.dither is not None or par.newdelay:
        raise IndriError("separating needs the firing times; give delay=FILE (dither= is for blend=y)")
    layout, reader = cli.component_layout(source.header, par.caxis), job.input(par.delay)
    shape = (reader.header.axis(2).n, layout.space[0].n)
    delays, listed = matching_feed(reader, layout, [shape], DELAYS, np.float64), None
    if par.offset:
        listed = matching_feed(job.input(par.offset), layout, [shape, shape[1:]], "offsets", np.float64)
    job.require_memory(4 * COPIES * shape[0] * math.prod(layout.shape), "the separation of one gather")
    offsets, slowness = Offsets.of(par, layout.space[0]), None
    if par.given.intersection(SCAN):
        if par.method == "fk":
            raise IndriError("method=fk uses no scan; leave one of them out")
        scan = typed_scan(par, layout.time, layout.space[0])
        require_panels(job, layout, shape[0] * scan.axis.n)
        slowness = scan.slowness
    if slowness is not None or par.method == "radon":
        # Otherwise wrong offsets do no harm: the panels just lose their trial.
        offsets = Offsets.of_input(par, source.header, layout.space[0])
    options: dict[str, Any] = par.solver_options()
    options |= {"time": layout.time, "slowness": slowness, "method": par.method}
    # The component axis is always written, or two to four sources would pass for components.
    rest = (Axis(shape[0], 1, 1, "Source"), *layout.rest)
    result = layout._replace(component=layout.component or cli.component_axis(1), rest=rest)
    feeds = [job.gathers(source, layout), delays, listed, job.per_trace(par.mask, layout)]
    figures = cli.Tally()
    job.run(partial(separate, offsets, **options), feeds, [job.output(result.axes), figures])
    if not job.dry_run:
        job.report(summary(figures))


def main(par: Parameters, job: cli.Job) -> None:
    (run_blend if par.blend else run_separation)(par, job, job.input())
