"""Both flows against the truth, stage by stage, and what each joint step gains by itself."""

from collections.abc import Callable
from functools import partial

import numpy as np
from model import SEEDS, WAVES
from truth import TIME, line, near_reflections, stack, times, true_stack

import indri
from indri import rsf
from indri.book.findings import Findings

WAYS = ("vector", "scalar", "alone")
BEST_COMPONENT = {"pp": 0, "ps": 1}
# A smaller gain in SNR counts as a tie.
TIE_DB = 0.2


def score(found: np.ndarray, true: np.ndarray) -> list[float]:
    """SNR, SNR of the weak Y component, and the error of direction."""
    return [indri.snr(found, true), indri.snr(found[2], true[2]), indri.direction_error(found, true)]


def live_traces(name: str, seed: int) -> list[float]:
    live = rsf.read(f"mask{seed}.rsf").data != 0
    return score(line(name)[:, live], line("ringing")[:, live])


def shared(step: str, way: str, seed: int) -> list[float]:
    return live_traces(f"{step}{seed}", seed)


def denoised(way: str, seed: int, *, live: bool) -> list[float]:
    """Both flows have the same input here, so the scalar step is also the step alone."""
    name = f"{'vector' if way == 'vector' else 'scalar'}{seed}-denoised"
    return live_traces(name, seed) if live else score(line(name), line("ringing"))


def all_traces(step: str, true: str, way: str, seed: int) -> list[float]:
    return score(line(f"{way}{seed}-{step}"), line(true))


def best_picks(wave: str, way: str, seed: int) -> np.ndarray:
    picks = rsf.read(f"{way}{seed}-{wave}-picks.rsf").data
    return picks if way == "vector" else picks[:, BEST_COMPONENT[wave]]


def stacked(wave: str, way: str, seed: int, *, best: bool) -> list[float]:
    if best:
        gathers = line(f"{'scalar' if way == 'scalar' else 'vector'}{seed}-decon")
        found = stack(gathers, best_picks(wave, way, seed))
    else:
        found = line(f"{way}{seed}-{wave}-stack")
    near = near_reflections(wave)
    return score(found[:, None, near], true_stack(wave)[:, None, near])


def pick_errors(wave: str, way: str) -> np.ndarray:
    """Mean error at the reflections, in percent: one for the joint picks, else one a component."""
    picks = np.array([rsf.read(f"{way}{seed}-{wave}-picks.rsf").data for seed in SEEDS])
    errors = [
        picks[:, gather, ..., round(t / TIME.d)] / event.v - 1
        for gather, row in enumerate(times(wave))
        for t, event in zip(row, WAVES[wave], strict=True)
    ]
    return np.atleast_1d(100 * np.abs(errors).mean(axis=(0, 1)))


STAGES: dict[str, Callable[[str, int], list[float]]] = {
    "Recorded (live traces)": partial(shared, "recorded"),
    "Oriented (live traces)": partial(shared, "oriented"),
    "Denoised (live traces)": partial(denoised, live=True),
    "Denoised (all traces)": partial(denoised, live=False),
    "Reconstructed": partial(all_traces, "filled", "ringing"),
    "Deconvolved": partial(all_traces, "decon", "primaries"),
    "PP stack, own picks": partial(stacked, "pp", best=False),
    "PP stack, picks of Z": partial(stacked, "pp", best=True),
    "PS stack, own picks": partial(stacked, "ps", best=False),
    "PS stack, picks of X": partial(stacked, "ps", best=True),
}
# Each is (way, measure, seed).
scores = {
    stage: np.array([[measure(way, seed) for seed in SEEDS] for way in WAYS]).swapaxes(1, 2)
    for stage, measure in STAGES.items()
}


def row(stage: str) -> list[str]:
    vector, scalar, alone = scores[stage]
    pairs = [f"{ours.mean():.1f} / {theirs.mean():.1f}" for ours, theirs in zip(vector, scalar, strict=True)]
    gains = [vector[0] - other[0] for other in (scalar, alone)]
    return [stage, *pairs, *(f"{g.min():+.2f} to {g.max():+.2f}" if g.any() else "shared" for g in gains)]


findings = Findings()
findings.table(
    "stages",
    f"Vector flow / flow by component, as means over {len(SEEDS)} seeds, and the range of the gain in SNR. "
    "The truth is the ringing line up to reconstruction, then the primaries, then their stack at the true "
    "velocities. A stack by component uses each component's own picks, or those of the wave's best component "
    "for all three. In the last column the scalar step is given the vector flow's input.",
    [
        "Stage",
        "SNR (dB)",
        "SNR of Y (dB)",
        "Direction error (°)",
        "Gain so far (dB)",
        "Gain of this step (dB)",
    ],
    map(row, scores),
)
findings.table(
    "picks",
    "Mean error of the picked velocity at the reflections, in percent.",
    ["Wave", "Vector flow", "Z alone", "X alone", "Y alone"],
    [[wave.upper(), *(f"{e:.2f}" for way in WAYS[:2] for e in pick_errors(wave, way))] for wave in WAVES],
)

final = np.concatenate([scores["PP stack, picks of Z"], scores["PS stack, picks of X"]], axis=-1)
vector, scalar, _ = final
wins = [vector[0] > scalar[0], vector[1] > scalar[1], vector[2] < scalar[2]]
findings.claim(
    "A whole vector flow keeps the signal, its weak components and the direction of motion better than the "
    "same steps by component.",
    "Stacks, with scalar picks from the best component: SNR {:.1f} against {:.1f} dB, on Y {:.1f} against "
    "{:.1f} dB, direction error {:.1f}° against {:.1f}°. The vector flow wins {}, {} and {} of {} "
    "stacks.".format(*final[:2].mean(axis=-1).T.ravel(), *np.sum(wins, axis=1), len(wins[0])),
    *np.ravel(wins),
)
steps = {
    "Denoising": ["Denoised (live traces)"],
    "Reconstruction": ["Reconstructed"],
    "Deconvolution": ["Deconvolved"],
    "Scan and picks": ["PP stack, picks of Z", "PS stack, picks of X"],
}
gains = {step: np.array([scores[s][0, 0] - scores[s][2, 0] for s in names]) for step, names in steps.items()}
findings.claim(
    f"Each joint step gains over its scalar counterpart, on the same input (by {TIE_DB} dB or more).",
    " ".join(f"{step}: {gain.mean():+.2f} dB." for step, gain in gains.items()),
    *(gain.min() > TIE_DB for gain in gains.values()),
)
findings.print()
