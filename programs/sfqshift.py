"""Time-lapse shifts, and edges, from quaternion phase.

Finds smooth shifts such that input(x + space, t + time) = reference(x, t), in the units of the axes: a
positive time means that the input is late. output=aligned takes them out of the input. Without a reference,
the output shows edges: the jump in arrival time at faults and statics, which is zero on plane events of any
dip. After Witten and Shragge (2006).

Examples:
    sfsynth t=0.5,1,1.5 p=0.0001 > base.rsf
    sfsynth t=0.5,1.002,1.505 p=0.0001 > monitor.rsf
    sfqshift reference=base.rsf < monitor.rsf > delay.rsf
    sfqshift reference=base.rsf output=aligned < monitor.rsf > aligned.rsf
    sfqshift < base.rsf > edges.rsf
"""

from functools import partial

from indri import cli
from indri.attributes import LATERAL, SHIFT_OUTPUTS, qshift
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


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    reference = companion(job, par.reference, layout, par.caxis)
    result = layout._replace(component=None) if par.joint and par.output != "aligned" else layout
    work = partial(
        qshift, output=par.output, w=par.w, lateral=par.lateral, joint=par.joint,
        dt=layout.time.d, dx=layout.space[0].d,
    )  # fmt: skip
    job.run(work, [job.gathers(source, layout), reference], [job.output(result.axes)])
