"""Remove or extract one Rayleigh mode, along a dispersion curve that is picked or given.

With no parameters, the strongest surface wave of each shot is picked on its dispersion panel, and the curve
is reported. Or give the group velocity as group=, or as f= and v=. The dispersion is undone, and in each
narrow band the mode's elliptical motion is then one eigenimage: our own form of Sajeva and Menanno (2017).
Only the frequencies of the curve are touched. Offsets are signed distances, and each side of the source is
fitted alone. For several modes, run once for each. To clean a field record, use sfqgroundroll.

Examples:
    sfsynth nc=2 dx=5 t=0.5,1,0.1 v=1800,2200,0 p=0,0,0.003 f=30,30,12 amp=1,1,8 > shot.rsf
    sfqrayleigh < shot.rsf > reflections.rsf
    sfqrayleigh vmax=800 fmax=50 panel=panel.rsf picks=picks.rsf noise=roll.rsf < shot.rsf > rest.rsf
    sfqrayleigh f=1,40 v=333 extract=y < shot.rsf > mode.rsf
"""

from functools import partial
from typing import Any

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import Doubles, Floats, matching_feed
from indri.motion import dispersion_panel, pick_dispersion, qrayleigh

from ._shared.scans import OffsetParameters, Offsets

_VELOCITY = "offset unit / time"
_PICKING = ("vmin", "vmax", "fmax", "panel", "picks", "curve")
_MOST_FREQUENCIES, _VELOCITIES, _REPORTED = 1024, 200, 5


class Parameters(OffsetParameters, cli.ComponentParameters):
    group = cli.file("group velocity by frequency (axis 1), for one gather or for each; 0 where unknown")
    f = cli.numbers(None, "frequencies of a typed curve, in place of group=", "Hz", least=0)
    v = cli.numbers(None, "the group velocity at each of f=, or one for all", _VELOCITY, above=0)
    vmin = cli.number(None, "lowest phase velocity to pick (default: from the data)", _VELOCITY, above=0)
    vmax = cli.number(None, "highest phase velocity to pick (default: from the data)", _VELOCITY, above=0)
    fmax = cli.number(None, "highest frequency to pick (default: from the data)", "Hz", above=0)
    extract = cli.flag(False, "y: write the mode; n: write the rest")
    nband = cli.integer(None, "number of bands (default: three an octave)", least=1)
    smooth = cli.number(1.0, "smoothing of the mode along the spread; 0: none", "wavelengths", least=0)
    joint = cli.flag(True, "n: each component alone")
    guard = cli.flag(True, "balance amplitudes inside, keep mutes, add no power")
    noise = cli.file("output: what was removed")
    panel = cli.file("output: coherence by frequency and phase velocity; needs vmax=")
    picks = cli.file("output: the picked phase velocity by frequency; 0 where there is none")
    curve = cli.file("output: the picked group velocity, as group= takes it")


def along_given(
    gather: Floats, listed: Doubles | None, group: Floats | None, *, offsets: Offsets, v: Any, **options: Any
) -> tuple[Floats, Floats]:
    return cli.with_removed(
        qrayleigh, gather, offset=offsets.values(listed), v=v if group is None else group, **options
    )


def along_picked(
    gather: Floats,
    listed: Doubles | None,
    *,
    offsets: Offsets,
    time: Axis,
    limits: dict[str, Any],
    frequency: Axis,
    velocity: Axis | None,
    **options: Any,
) -> tuple[Any, ...]:
    """The result, what was removed, the panel, the phase and group velocities, and rows for the report."""
    x = offsets.values(listed)
    picked = pick_dispersion(gather, time, x, **limits)
    panel = dispersion_panel(gather, time, x, f=frequency, v=velocity) if velocity else None
    if not len(picked.f):
        result, none = gather * (not options["extract"]), np.zeros(frequency.n)
        return result, gather - result, panel, none, none, np.array(picked)
    f, v = picked.widened()
    result = qrayleigh(gather, time, x, f=f, v=v, **options)
    phase, group = (np.interp(frequency.coordinates, *pair, 0, 0) for pair in (picked[:2], (f, v)))
    rows = np.linspace(0, len(picked.f) - 1, _REPORTED).astype(int)
    return result, gather - result, panel, phase, group, np.array(picked)[:, rows]


def report(job: cli.Job, curves: list[Doubles]) -> None:
    found = [curve for curve in curves if curve.size]
    if found:
        f, phase, group = (
            ",".join(f"{float(f'{n:.3g}'):g}" for n in row) for row in np.median(found, axis=0)
        )
        median = f", the median of {len(found)} gathers" if len(found) > 1 else ""
        job.report(f"picked f={f} v={group} (phase velocity {phase}){median}")
    if missed := len(curves) - len(found):
        cli.warn(
            f"found no surface wave in {missed} of {len(curves)} gathers, and took nothing from them; "
            "check the offsets, give f= and v=, or use sfqgroundroll"
        )


def panel_axes(par: Parameters, time: Axis, offset: Axis) -> tuple[Axis, Axis | None]:
    highest = min(par.fmax or np.inf, 0.5 / time.d)
    step = max(1 / (time.n * time.d), highest / _MOST_FREQUENCIES)
    frequency = Axis(int(highest / step) + 1, 0, step, "Frequency", "Hz" if time.unit in ("", "s") else "")
    if not par.panel:
        return frequency, None
    if not par.vmax:
        raise IndriError("panel= needs the end of its velocity axis; give vmax=")
    least = par.vmin or par.vmax / _VELOCITIES
    unit = f"{offset.unit}/{time.unit}" if offset.unit and time.unit else ""
    return frequency, Axis(_VELOCITIES, least, (par.vmax - least) / (_VELOCITIES - 1), "Phase velocity", unit)


def main(par: Parameters, job: cli.Job) -> None:
    given = par.given & {"group", "f", "v"}
    if given not in (set(), {"group"}, {"f", "v"}):
        raise IndriError("the curve is unclear; give group=FILE, or both f= and v=, or none of them")
    if given and (idle := [name for name in _PICKING if name in par.given]):
        raise IndriError(f"{idle[0]}= belongs to a picked curve; drop it, or drop the curve that is given")
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    offsets = Offsets.of_shot(par, source.header, layout.space[0])
    options = par.pick("extract", "nband", "smooth", "joint", "guard")
    options.update(offsets=offsets, time=layout.time)
    feeds = [job.gathers(source, layout), job.per_trace(par.offset, layout, by_component=False)]
    f: Any = par.f
    group = None
    if par.group:
        curves = job.input(par.group)
        f = curves.header.axis(1).coordinates
        group = matching_feed(curves, layout, [f.shape], "one curve")
    outputs = [job.output(layout.axes), job.side_output(par.noise, layout.axes)]
    if given:
        job.run(partial(along_given, f=f, v=par.v, **options), [*feeds, group], outputs)
        return
    frequency, velocity = panel_axes(par, layout.time, layout.space[0])
    keys, said = cli.not_components(layout.rest), cli.Tally()
    outputs.append(velocity and job.side_output(par.panel, (frequency, velocity, *layout.rest), keys))
    outputs += [job.side_output(path, (frequency, *layout.rest), keys) for path in (par.picks, par.curve)]
    limits = par.pick("vmin", "vmax", "fmax")
    work = partial(along_picked, limits=limits, frequency=frequency, velocity=velocity, **options)
    job.run(work, feeds, [*outputs, said])
    report(job, said.rows)
