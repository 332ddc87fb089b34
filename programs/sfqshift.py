"""Time-lapse (4D) shifts with their confidence, and fault edges.

Finds smooth shifts such that input(x + space, t + time) = reference(x, t), in the units of the axes: a
positive time means that the input is late. output=aligned takes them out of the input. Dynamic warping first
searches the whole section, so that no cycle is skipped, and quaternion phase refines the result. These are
our own forms of image warping and of Witten and Shragge (2006); search=n leaves the phase method alone.
Where the confidence is under 0.2, as inside a reservoir that has changed, the shift is only carried in from
around. Without a reference, the output shows edges: the jump in arrival time at faults and statics, which is
zero on plane events of any dip.

Examples:
    sfsynth t=0.5,1,1.5 p=0.0001 > base.rsf
    sfsynth t=0.5,1.002,1.505 p=0.0001 > monitor.rsf
    sfqshift reference=base.rsf confidence=confidence.rsf < monitor.rsf > delay.rsf
    sfqshift reference=base.rsf output=aligned < monitor.rsf > aligned.rsf
    sfqshift < base.rsf > edges.rsf
"""

from functools import partial

from indri import IndriError, cli
from indri.attributes import LATERAL, SHIFT_OUTPUTS, shifts_and_confidence
from indri.cli import companion


class Parameters(cli.ComponentParameters):
    reference = cli.file("the base survey: one gather for each of the input's, or one for all")
    output = cli.choice(None, SHIFT_OUTPUTS, "what to write (default: time; without reference=, edges)")
    w = cli.integers(
        None, "window, time first (default: four periods by 15; edges: by 1)", "samples", least=0
    )
    lateral = cli.number(
        LATERAL,
        "likely shift in traces for each sample in time; 0: none; 1: normal to layers",
        least=0,
        most=10,
    )
    joint = cli.flag(True, "one shift for all components; n: one each")
    search = cli.flag(True, "search globally first; n: phase alone, which is safe to half a period")
    maxshift = cli.number(
        None, "largest time shift searched (default: five periods, or a quarter of the trace)", "s", above=0
    )
    confidence = cli.file(
        "output: from 0, where another cycle fits as well, to 1, a perfect and unique match"
    )


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    reference = companion(job, par.reference, layout, par.caxis)
    if par.confidence and not par.reference:
        raise IndriError("edges have no confidence; give reference=, or leave out confidence=")
    measured = layout._replace(component=None) if par.joint else layout
    work = partial(
        shifts_and_confidence, output=par.output, w=par.w, lateral=par.lateral, joint=par.joint,
        dt=layout.time.d, dx=layout.space[0].d, search=par.search, maxshift=par.maxshift,
    )  # fmt: skip
    output = job.output((layout if par.output == "aligned" else measured).axes)
    confidence = job.side_output(par.confidence, measured.axes, {"label": "Confidence", "unit": ""})
    job.run(work, [job.gathers(source, layout), reference], [output, confidence])
