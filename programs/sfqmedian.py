"""Vector median, directional and trimmed-mean filters along the local dip.

With no parameters, spikes, bursts and bad traces are replaced by the vector median of their neighbours along
the events, and all other samples are left as they are. type=trimmed lowers random noise too. Dead traces are
passed over and stay dead. The textbook filters, in a flat window, are pmax=0 threshold=0.

Examples:
    sfsynth nc=3 | sfdegrade snr=6 > noisy.rsf
    sfqmedian noise=removed.rsf < noisy.rsf > despiked.rsf
    sfqmedian type=trimmed < noisy.rsf > smoothed.rsf
    sfqmedian pmax=0 threshold=0 traces=3 samples=3 < noisy.rsf > textbook.rsf
"""

from functools import partial

from indri import cli
from indri.cli import with_removed
from indri.motion import ALPHA, MEDIAN_TRACES, MEDIAN_TYPES, qmedian


class Parameters(cli.ComponentParameters):
    type = cli.choice("median", MEDIAN_TYPES, "the filter")
    traces = cli.integer(MEDIAN_TRACES, "live traces in the window; odd", least=1)
    samples = cli.integer(1, "time samples in the window; odd", least=1)
    pmax = cli.number(None, "steepest dip; 0: a flat window (default: 0.6 periods)", "samples/trace", least=0)
    alpha = cli.number(ALPHA, "share of the window that trimmed and directional drop", least=0, most=1)
    threshold = cli.number(
        None,
        "replace what deviates this many times more than its neighbours (default: median 3, else 0)",
        least=0,
    )
    joint = cli.flag(True, "n: each component alone")
    guard = cli.flag(
        None, "balance amplitudes inside, keep mutes, add no power (default: y; textbook filters: n)"
    )
    noise = cli.file("output: what was removed")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis)
    options = par.pick("type", "traces", "samples", "pmax", "alpha", "threshold", "joint", "guard")
    work = partial(with_removed, qmedian, **options)
    outputs = [job.output(layout.axes), job.side_output(par.noise, layout.axes)]
    job.run(work, [job.gathers(source, layout)], outputs)
