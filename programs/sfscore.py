"""Signal-to-noise ratio, NRMS and error in the direction of motion, against a reference.

Prints one key=value a line, for the whole file. snr_db is 10 log10(sum reference^2 / sum error^2). With
several components, snr0_db, snr1_db and so on give each one's, and angle_deg is the mean angle between the
two motions, weighted by the reference's energy (pressure, the first of four components, is left out).
measure= can also ask for nrms_percent, 200 rms(error) / (rms(input) + rms(reference)), and for rms_ratio,
rms(input) / rms(reference).

Examples:
    sfsynth nc=3 > clean.rsf
    sfdegrade snr=6 < clean.rsf | sfscore reference=clean.rsf
    sfdegrade perc=40 mask=live.rsf < clean.rsf | sfqpocs > filled.rsf
    sfscore reference=clean.rsf mask=live.rsf invert=y agc=0.5 measure=snr_db keys=n < filled.rsf
"""

from statistics import median
from typing import Any

import numpy as np
from numpy.typing import NDArray

from indri import Axis, IndriError, cli
from indri.rsf import Header
from indri.synthetic import Tally, agc_gain


class Parameters(cli.Parameters):
    streams = "< in.rsf"

    reference = cli.file("the record that the input should equal (required)")
    mask = cli.file("one value a trace or a sample; only those where it is not zero are scored")
    invert = cli.flag(False, "score where the mask is zero instead, such as the removed traces")
    tmin = cli.number(None, "first time scored", "s")
    tmax = cli.number(None, "last time scored", "s")
    agc = cli.number(None, "score under the reference's automatic gain, with this window", "s", above=0)
    median = cli.flag(False, "score each gather alone, and print the medians")
    measure = cli.texts("the keys to print, in order, or all (default: the SNRs and the angle)")
    keys = cli.flag(True, "n: print the values alone, on one line")
    caxis = cli.ComponentParameters.caxis


def sizes(header: Header) -> str:
    return " x ".join(str(axis.n) for axis in header.axes if axis.n > 1) or "1"


def scored_times(par: Parameters, time: Axis) -> NDArray[Any] | None:
    if par.tmin is None and par.tmax is None:
        return None
    times, slack = time.coordinates, 1e-3 * abs(time.d)
    low, high = -np.inf if par.tmin is None else par.tmin, np.inf if par.tmax is None else par.tmax
    span = (times >= low - slack) & (times <= high + slack)
    if not span.any():
        raise IndriError(
            f"nothing lies between tmin= and tmax=; times run from {times[0]:g} to {times[-1]:g}"
        )
    return span


def scores_of(tally: Tally) -> dict[str, float]:
    scores = {"snr_db": tally.snr()}
    if len(tally.signal) > 1:
        scores |= {f"snr{number}_db": value for number, value in enumerate(tally.component_snr())}
    if tally.motion[0]:
        scores["angle_deg"] = tally.direction_error()
    return scores | {"nrms_percent": tally.nrms(), "rms_ratio": tally.rms_ratio()}


def report(tallies: list[Tally], par: Parameters) -> None:
    # A gather whose reference is empty has no score. If none has one, the first says why.
    rows = [scores_of(tally) for tally in tallies if tally.signal.any()] or [scores_of(tallies[0])]
    scores = {key: median(row[key] for row in rows if key in row) for key in max(rows, key=len)}
    usual = [key for key in scores if key.endswith(("_db", "_deg"))]
    wanted = list(scores) if par.measure == ("all",) else par.measure or usual
    if unknown := [key for key in wanted if key not in scores]:
        raise IndriError(f"measure={unknown[0]} is not among these data's; use all, or {', '.join(scores)}")
    values = [f"{key}=" * par.keys + f"{scores[key]:z.3f}" for key in wanted]
    print(*values, sep="\n" if par.keys else " ")


def main(par: Parameters, job: cli.Job) -> None:
    if par.reference is None:
        raise IndriError("there is nothing to compare with; give reference=FILE")
    if par.invert and not par.mask:
        raise IndriError("invert=y has no mask to invert; give mask=FILE")
    source, reference = job.input(), job.input(par.reference)
    if sizes(source.header) != sizes(reference.header):
        raise IndriError(
            f"the input has {sizes(source.header)} samples and {reference.name} {sizes(reference.header)}; "
            "give a reference of the same sizes"
        )
    layout = cli.gather_layout(source.header, par.caxis)
    found, true = job.gathers(source, layout), job.gathers(reference, layout)
    components, time = layout.shape[0], layout.time
    mask = None
    if par.mask:
        shapes = [layout.shape[1:-1], layout.shape, layout.shape[1:], layout.shape[:-1]]
        mask = cli.matching_feed(job.input(par.mask), layout, shapes, "one a trace or one a sample")
    span = scored_times(par, time)
    is_weighted = mask or par.agc or span is not None
    job.require_memory((32 if is_weighted else 8) * found.size, "one gather with its reference")
    tallies: list[Tally] = []
    with job.progress(layout.count, "gather") as advance:
        for _ in range(layout.count):
            gather, truth, weight = found.read(1)[0], true.read(1)[0], span
            if mask:
                chosen = (mask.read(1)[0] != 0) != par.invert
                chosen = (
                    chosen[..., None] if mask.shape in (layout.shape[1:-1], layout.shape[:-1]) else chosen
                )
                weight = chosen if weight is None else weight * chosen
            if par.agc:
                weight = agc_gain(truth, time, par.agc) * (1 if weight is None else weight)
            if par.median or not tallies:
                tallies.append(Tally.empty(components))
            tallies[-1].add(gather, truth, weight, angles=components > 1)
            advance(1)
    report(tallies, par)
