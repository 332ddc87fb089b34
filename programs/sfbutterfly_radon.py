"""Fast hyperbolic, linear (tau-p) or parabolic Radon transform: a gather to a panel, or back.

The panel is the plain sum over traces along t = sqrt(tau^2 + p^2 h^2), zero beyond the record. curve=linear
is the tau-p transform, t = tau + p h, with the signs of p and h; curve=parabolic sums along t = tau + p h^2.
The scan of p is in the units of the offsets. Without one, it follows from the first gathers and is reported.
Each 2-D panel is transformed in turn. With N= and q= this is the butterfly algorithm of Khasahmadi and
Gholami (2016).

adj=n models a gather, on the axes and curves that the panel's header remembers. Given fmax=, the two
directions are exact adjoints; without it a gather is summed over the band that it needs to meet tol=.

inv=y finds a sparse, high-resolution panel from which adj=n gives the gather back, and reports the misfit.
Components share one support. Dead traces, mutes, spikes and noisy traces are not fitted. Without fmax=, the
band is that of the first gathers, and the header remembers it.

Examples:
    sfsynth nx=80 dx=25 t=0.5,0.9,1.4 v=1700,2000,2400 > cmp.rsf
    sfbutterfly_radon nv=120 v0=1400 dv=15 < cmp.rsf > panel.rsf
    sfbutterfly_radon curve=linear < cmp.rsf > taup.rsf
    sfbutterfly_radon inv=y < cmp.rsf > sparse.rsf
    sfbutterfly_radon adj=n < sparse.rsf > predicted.rsf
    sfbutterfly_radon np=256 p0=0 dp=0.000003 fmax=30 N=32 q=9 < cmp.rsf > paper.rsf
"""

from functools import partial
from typing import Any

from indri import Axis, IndriError, cli
from indri.cli import Doubles, Floats
from indri.radon import CURVES, LEAST_TOL, MANY_GATHERS, METHODS, MOST_TOL, TOL, butterfly_radon, check_scan
from indri.rsf import Header

from ._shared import scans
from ._shared.inversion import InversionParameters
from ._shared.radon_scans import CURVE_MEANING, SCAN, file_scan, sampler

TAU, TIME, OFFSET = ("ntau", "tau0", "dtau"), ("nt", "t0", "dt"), ("nx", "x0", "dx")


class Parameters(InversionParameters):
    adj = cli.flag(True, "y: gather to panel; n: panel to gather")
    inv = cli.flag(False, "y: the sparse panel that predicts the gather; see niter=, misfit= and caxis=")
    curve = cli.choice(None, CURVES, f"{CURVE_MEANING} (default: hyperbolic; adj=n: as saved)")
    ntau = cli.integer(None, "number of intercept times (default: the time axis)", least=1)
    tau0 = cli.number(None, "first intercept time", "s")
    dtau = cli.number(None, "intercept time step", "s", above=0)
    nx = cli.integer(None, "adj=n: number of offsets (default: as saved in the panel)", least=1)
    x0 = cli.number(None, "adj=n: first offset")
    dx = cli.number(None, "adj=n: offset step")
    nt = cli.integer(None, "adj=n: number of times (default: as saved, else the panel's own)", least=1)
    t0 = cli.number(None, "adj=n: first time", "s")
    dt = cli.number(None, "adj=n: time step", "s", above=0)
    mask = cli.file("one value a trace; those with 0 are not summed, fitted or modelled")
    tol = cli.number(TOL, "relative error", least=LEAST_TOL, most=MOST_TOL)
    fmin = cli.number(None, "low cut, at half amplitude (default: none)", "Hz", least=0)
    fmax = cli.number(
        None,
        "high cut, at half amplitude (default: from the data; adj=n: as inv=y saved, or none)",
        "Hz",
        above=0,
    )
    method = cli.choice("auto", METHODS, "hyperbolas: auto takes the quickest that meets tol=")
    N = cli.integer(None, "butterfly: boxes a side, a power of two (default: from tol=)")
    q = cli.integer(None, "butterfly: Chebyshev points a side of a box (default: from tol=)")


def modelled_axes(par: Parameters, job: cli.Job, header: Header, tau: Axis) -> tuple[Axis, Axis]:
    saved = scans.saved_gather(header)
    offset = saved.offset
    if par.offset and not offset:
        offset = Axis(job.input(par.offset).axes[0].n, label="Trace")
    elif saved.listed and not par.offset:
        if not par.given.issuperset(OFFSET):
            raise IndriError("this panel was made with offset=; give that file again, or all of nx= x0= dx=")
        offset = None
    offset = scans.typed_axis(par, OFFSET, offset)
    return scans.typed_axis(par, TIME, saved.time or tau), offset._replace(label=offset.label or "Offset")


def transform(
    offsets: scans.Offsets, data: Floats, listed: Doubles | None, mask: Doubles | None, **options: Any
) -> Floats:
    return butterfly_radon(data, offset=offsets.values(listed), mask=mask, **options)


def make_panels(par: Parameters, job: cli.Job, source: cli.Source, options: dict[str, Any]) -> None:
    layout = cli.component_layout(source.header, par.caxis) if par.inv else cli.panel_layout(source.header)
    time, tau, curve = layout.time, scans.typed_axis(par, TAU, layout.time), par.curve or CURVES[0]
    offsets, gathers = (
        scans.Offsets.of_input(par, source.header, layout.space[0]),
        job.gathers(source, layout),
    )
    listed = job.per_trace(par.offset, layout, by_component=False)
    mask = job.per_trace(par.mask, layout, by_component=par.inv)
    samples = sampler(job, gathers, offsets, listed, mask)
    scan = file_scan(par, job, time, layout.space[0], samples, curve=curve, fmax=par.fmax)
    result, keys = layout._replace(time=tau, space=(scan.axis,)), offsets.keys(time) | {"radon_curve": curve}
    options |= {"time": time, "tau": tau, "slowness": scan.slowness, "curve": curve}
    if par.inv:
        from ._shared.sparse_panels import write_sparse_panels

        write_sparse_panels(par, job, [gathers, listed, mask], samples, offsets, result, keys, options)
        return
    checked = samples()[-1] if par.given.intersection(SCAN) and not job.dry_run else None
    reuse = layout.count >= MANY_GATHERS and scans.same_offsets(listed)
    panels = job.output(result.axes, keys | scans.band_keys(None, None))
    job.run(partial(transform, offsets, reuse=reuse, **options), [gathers, listed, mask], [panels])
    if checked:
        check_scan(checked.gather, time, checked.offset, scan.slowness, curve)


def model_gathers(par: Parameters, job: cli.Job, source: cli.Source, options: dict[str, Any]) -> None:
    header, layout = source.header, cli.panel_layout(source.header)
    tau, scan = scans.matching_axis(par, TAU, layout.time), scans.panel_scan(par, layout.space[0])
    time, offset = modelled_axes(par, job, header, tau)
    result = layout._replace(time=time, space=(offset,))
    offsets = scans.Offsets.of(par, offset, scans.saved_gather(header).half)
    curve = par.curve or header.get("radon_curve", CURVES[0])
    options |= {name: value for name, value in scans.saved_band(header).items() if name not in par.given}
    options |= {"time": time, "tau": tau, "slowness": scan.slowness, "curve": curve}
    listed, mask = (job.per_trace(path, result, by_component=False) for path in (par.offset, par.mask))
    reuse = layout.count >= MANY_GATHERS and scans.same_offsets(listed)
    work = partial(transform, offsets, adj=False, reuse=reuse, **options)
    job.run(work, [job.gathers(source, layout), listed, mask], [job.output(result.axes)])


def main(par: Parameters, job: cli.Job) -> None:
    if par.inv and not par.adj:
        raise IndriError("inv=y makes a panel and adj=n reads one; leave one of them out")
    if not par.inv and par.given.intersection(("niter", "misfit")):
        raise IndriError("niter= and misfit= belong to the sparse panel; add inv=y, or leave them out")
    options = par.pick("tol", "fmin", "fmax", "method", "N", "q")
    (make_panels if par.adj else model_gathers)(par, job, job.input(), options)
