"""Synthetic gathers of linear and hyperbolic Ricker events, with 1 to 4 components.

An event arrives at sqrt(t^2 + (x^2 + y^2) / v^2) + p x + py y, or at t + p x + py y where v is 0. Each list
has one value for each time in t=, or one for all. Without t= there are five reflections. The axes are time,
offset, crossline (with ny=), component and gather (with ng=).

Examples:
    sfsynth nc=3 > gather.rsf
    sfsynth t=0.4,1,1.6 p=0.0003,0,-0.0003 f=20,30,25 nc=2 pol=1,0,0.6,0.8,0,1 > linear.rsf
    sfsynth t=0.5,1.2 v=1800,2400 ng=20 shift=0.004,-0.002 water=80 > line.rsf
"""

from indri import Axis, cli
from indri.synthetic import Survey, make_events


class Parameters(cli.Parameters):
    streams = "> out.rsf"

    nt = cli.integer(500, "time samples", least=1)
    dt = cli.number(0.004, "time step", "s", above=0)
    nx = cli.integer(100, "traces", least=1)
    x0 = cli.number(0.0, "first offset", "m")
    dx = cli.number(12.5, "offset step", "m")
    offset = cli.file("irregular offsets, in place of nx, x0 and dx")
    ny = cli.integer(1, "crosslines", least=1)
    y0 = cli.number(0.0, "first crossline offset", "m")
    dy = cli.number(12.5, "crossline step", "m")
    nc = cli.integer(1, "components", least=1, most=4)
    ng = cli.integer(1, "gathers", least=1)
    t = cli.numbers(None, "each event's time at zero offset (default: five reflections)", "s")
    v = cli.numbers(None, "moveout velocities; 0: a linear event (default with t=: 0)", "m/s", least=0)
    p = cli.numbers((0.0,), "dips along x", "s/m")
    py = cli.numbers((0.0,), "dips along y", "s/m")
    amp = cli.numbers(None, "amplitudes (default with t=: 1)")
    f = cli.numbers(None, "peak frequencies (default: 25, or 0.2/dt if that is less)", "Hz", above=0)
    pol = cli.numbers(None, "polarisations: nc factors an event (default: unit vectors that differ)")
    shift = cli.numbers((0.0,), "growth of t from one gather to the next", "s")
    water = cli.number(0.0, "depth of water in which every arrival reverberates, at 1500 m/s", "m", least=0)
    refl = cli.number(0.5, "reflection coefficient of the sea floor", above=-1, below=1)


def main(par: Parameters, job: cli.Job) -> None:
    offsets = job.load(par.offset).data.ravel() if par.offset else None
    time = Axis(par.nt, 0, par.dt, "Time", "s")
    x = Axis(par.nx, par.x0, par.dx, "Offset", "m") if offsets is None else Axis(len(offsets), label="Trace")
    y = Axis(par.ny, par.y0, par.dy, "Crossline offset", "m")
    job.require_memory(4 * time.n * x.n * y.n * par.nc, "one gather")

    events = make_events(
        time, par.nc, t=par.t, v=par.v, p=par.p, py=par.py, amp=par.amp, f=par.f, pol=par.pol, shift=par.shift
    )
    positions = x.coordinates if offsets is None else offsets.astype(float)
    survey = Survey(events, time, positions, y.coordinates, par.ng, par.water, par.refl)
    axes = [time, x, *[y] * (y.n > 1), cli.component_axis(par.nc), Axis(par.ng, label="Gather")]
    output = job.output(axes[: len(survey.shape)])
    with job.progress(par.ng, "gather") as advance:
        for gather in survey.gathers():
            output.write(gather)
            advance(1)
