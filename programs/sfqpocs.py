"""Interpolate, regularise and denoise traces, all components together; 2-D to 5-D.

With no parameters, each window and frequency is interpolated by a Wiener filter learnt from the data, and
the windows follow the band and the gaps. What live traces do not predict fades, and nothing is put above
the first arrivals. Any parameter from niter= to mu= selects thresholding (POCS) instead, unless
method=wiener is given. The algorithm of Eftekhari and Siahkoohi (2019) is packing=time schedule=linear
mode=hard w=0 pad=1, with perfreq=y in 3-D.

position= holds one value a trace, once or once a gather. With several spatial axes it has one more axis
after them, whose first entry is for axis 2. sffromsegy position= writes it. check=y prints
expected_snr_db= on standard error; empty gaps would score 0.

Examples:
    sfsynth nc=3 | sfdegrade snr=10 perc=40 mask=live.rsf > gaps.rsf
    sfqpocs < gaps.rsf > filled.rsf
    sfqpocs check=y outside=n < gaps.rsf > checked.rsf
    sfqpocs mask=live.rsf method=wiener alpha=0 < gaps.rsf > denoised.rsf
    sfqpocs packing=time schedule=linear mode=hard w=0 pad=1 niter=100 alpha=0.3 < gaps.rsf > paper.rsf
"""

from collections.abc import Sequence
from functools import partial

from indri import cli
from indri.reconstruction import METHODS, MODES, PACKINGS, SCHEDULES, Forecast, expected_snr, qpocs

LEAST_USEFUL_DB = 2


class Parameters(cli.VolumeParameters):
    mask = cli.file("one value a trace, non-zero where live (default: all-zero traces are missing)")
    method = cli.choice(None, METHODS, "the estimator (default: wiener, or pocs if given its parameters)")
    niter = cli.integer(None, "iterations (default: 100; wiener: 4 estimates of the spectrum)", least=1)
    alpha = cli.number(None, "weight of the recorded traces; under 1 denoises (default: 1)", least=0, most=1)
    perci = cli.number(None, "first threshold, of a window's largest amplitude (default: 99)", "%")
    percf = cli.number(None, "last threshold (default: 1)", "%")
    schedule = cli.choice(None, SCHEDULES, "how the threshold falls (default: exponential)")
    mode = cli.choice(None, tuple(MODES), "gain over a threshold t: 1-t^2/a^2 (the default), 1, or 1-t/a")
    perfreq = cli.flag(None, "thresholds from each frequency slice's own largest amplitude (default: n)")
    packing = cli.choice(None, PACKINGS, "quaternions of spectra (the default) or of time samples")
    mu = cli.numbers(None, "the transform's axis; implies packing=time (default: 1,1,1)")
    w = cli.integers(None, "window sizes, time first; 0: whole axis (default: from the data)", "samples")
    overlap = cli.integers(None, "window overlaps, time first (default: a third to two thirds)", "samples")
    pad = cli.number(None, "factor by which windows are extended in space (default: 2; pocs: less in 4-D up)")
    joint = cli.flag(True, "n: each component alone")
    position = cli.file("each trace's true position in the axes' units; regularises all onto the grid")
    outside = cli.flag(True, "n: cells outside the survey's outline stay empty")
    check = cli.flag(False, "predict the SNR of the interpolated traces from held-out live ones")


def report(job: cli.Job, forecasts: Sequence[Forecast]) -> None:
    scores = {number: one.snr_db for number, one in enumerate(forecasts, 1) if one.signal}
    if not scores:
        cli.warn("there is no forecast, as no trace is missing or too few are live; check the mask")
        return
    whole = Forecast(*map(sum, zip(*forecasts, strict=True))).snr_db
    worst = min(scores, key=scores.__getitem__)
    named = f" (the worst is gather {worst} of {len(forecasts)}, at {scores[worst]:.1f} dB)"
    job.report(f"expected_snr_db={whole:.1f}{named if len(forecasts) > 1 else ''}")
    poor = sum(score < LEAST_USEFUL_DB for score in scores.values())
    if poor:
        where = "" if whole < LEAST_USEFUL_DB else f" in {poor} of {len(forecasts)} gathers"
        cli.warn(
            f"the expected SNR is near zero{where}, so the filled traces are little better than empty ones; "
            "do not trust them, or first remove statics, noise and moveout"
        )


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis, most_space=4)
    framed = par.pick("mask", "position", "outside")
    options = par.pick(*Parameters.declared().keys() - {*cli.VolumeParameters.declared(), *framed, "check"})
    filler = cli.Filler(partial(qpocs, **options), partial(expected_snr, **options) if par.check else None)
    energies = cli.fill_volumes(filler, par, job, source, layout, **framed)
    if par.check and not job.dry_run:
        report(job, [Forecast(*pair) for pair in energies])
