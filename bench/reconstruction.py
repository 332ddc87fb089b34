"""Reconstruction beside its peers, scored on the removed traces alone. It runs in a process of its own."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

import indri
from measure import madagascar, print_table, python_peer, run_once
from records import OCEAN_BOTTOM, PANELS, field

Rows = Iterator[Sequence[object]]
SEEDS = range(1, 6)
PUBLISHED = "packing=time schedule=linear mode=hard pad=1 niter=300 alpha=0.4"
SETTINGS = {
    "Published QPOCS": f"{PUBLISHED} w=100,0 perci=40 percf=8",
    "In windows of 24 traces": f"{PUBLISHED} w=100,24 perci=99 percf=5",
    "`joint=n`": "joint=n",
    "`sfqpocs`": "",
}
LINES = {"Ocean-bottom 3C": OCEAN_BOTTOM, **PANELS}
HOLES = {"8 x 8": np.s_[1:9, 46:54], "4 x 20": np.s_[3:7, 15:35], "6 x 12": np.s_[2:8, 70:82]}


def save(name: str, data: np.ndarray) -> None:
    """With a binary of its own, which peers can read."""
    data.astype(np.float32).tofile(f"{name}.rsf@")
    sizes = " ".join(f"n{number}={n}" for number, n in enumerate(data.shape[::-1], 1))
    Path(f"{name}.rsf").write_text(f'{sizes} d1=0.004 data_format=native_float in="{name}.rsf@"\n')


def snr(truth: np.ndarray, estimate: np.ndarray, live: np.ndarray) -> float:
    error = (truth - estimate.reshape(truth.shape))[..., ~live, :]
    return float(20 * np.log10(np.linalg.norm(truth[..., ~live, :]) / np.linalg.norm(error)))


def cpu_seconds(command: str) -> float:
    before = os.times()
    run_once(command)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def scored(command: str, truth: np.ndarray, live: np.ndarray) -> tuple[float, float]:
    """The SNR and CPU seconds of a command that reads gaps.rsf."""
    save("gaps", truth * live[..., None])
    seconds = cpu_seconds(f"{command} < gaps.rsf")
    return snr(truth, indri.rsf.read("output.rsf").data, live), seconds


def at_random(shape: tuple[int, ...], missing: float, seed: int) -> np.ndarray:
    count = int(np.prod(shape))
    return np.random.default_rng(seed).permutation(count).reshape(shape) >= missing * count


def linear(truth: np.ndarray, live: np.ndarray) -> np.ndarray:
    x = np.arange(len(live))
    weights = np.stack([np.interp(x, x[live], unit) for unit in np.eye(live.sum())], axis=1)
    return weights @ truth[..., live, :]


def lines() -> Rows:
    for case, source in LINES.items():
        truth = indri.rsf.read(str(field("line", *source))).data.squeeze()
        scores = []
        for seed in SEEDS:
            live = at_random(truth.shape[-2:-1], 0.4, seed)
            ours = (scored(f"sfqpocs {words}", truth, live)[0] for words in SETTINGS.values())
            scores.append([snr(truth, linear(truth, live), live), *ours])
        yield case, *map(float, np.mean(scores, axis=0)), min(row[-1] for row in scores)


def five_dimensions(curved: bool) -> np.ndarray:
    """Four events on 6 x 6 offsets by 6 x 6 midpoints: planes, or dipping hyperbolas with anisotropy."""
    hy, hx, y, x = np.indices((6, 6, 6, 6)) - 1.5
    chance, volume = np.random.default_rng(0), np.zeros((6, 6, 6, 6, 96))
    for start, amplitude in zip((17, 35, 52, 70), (1, -0.8, 0.7, 0.9), strict=True):
        dips = chance.uniform(-1, 1, 4)
        arrival = start + dips[0] * x + dips[1] * y
        if curved:
            arrival = np.sqrt(arrival**2 + 11 * (hx**2 + (1 + dips[2] / 4) * hy**2 + dips[3] / 2 * hx * hy))
        else:
            arrival += dips[2] * hx + dips[3] * hy
        phase = (np.pi * 0.11 * (np.arange(96) - arrival[..., None])) ** 2
        volume += amplitude * (1 - 2 * phase) * np.exp(-phase)
    return volume


def rank_reduction(truth: np.ndarray, live: np.ndarray, rank: int) -> tuple[float, float] | None:
    if not (peer := python_peer("pydrr", f"pydrr {rank}")):
        return None
    save("gaps", truth * live[..., None])
    seconds = cpu_seconds(peer)
    return snr(truth, np.fromfile("pydrr.bin", np.float32), live), seconds


def volumes() -> Rows:
    live = at_random((6, 6, 6, 6), 0.8, 1)
    for case, rank in (("Planes", 4), ("Curved", 12)):
        truth = five_dimensions(case == "Curved")
        ours, peer = scored("sfqpocs", truth, live), rank_reduction(truth, live, rank)
        yield case, *ours, rank, *(peer or "--"), peer[1] / ours[1] if peer else "-"


def plane_wave_destruction(truth: np.ndarray, live: np.ndarray) -> tuple[float, float] | None:
    dip, fill = madagascar("sfdip"), madagascar("sfplanemis3")
    if not dip or not fill:
        return None
    save("known", np.broadcast_to(live[..., None], truth.shape))
    dips = f"{dip} mask=known.rsf order=2 rect1=10 rect2=10 rect3=5 < gaps.rsf > dip.rsf"
    return scored(f"{dips} && {fill} dip=dip.rsf mask=known.rsf order=2 niter=100", truth, live)


def cube_with_holes() -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The cube, and for each hole the traces that it leaves."""
    cube = np.fromfile(Path(os.environ["INDRI_DATA"], "real3d.bin"), "<f4").reshape(10, 100, 300)
    masks = {name: np.ones(cube.shape[:-1], bool) for name in HOLES}
    for name, hole in HOLES.items():
        masks[name][hole] = False
    return cube, masks


def holes() -> Rows:
    cube, masks = cube_with_holes()
    for case, live in masks.items():
        yield case, *scored("sfqpocs", cube, live), *(plane_wave_destruction(cube, live) or "--")


if __name__ == "__main__":
    # Idle threads of BLAS would count against the peers.
    os.environ["OMP_NUM_THREADS"] = "1"
    heads = ("Events", "`sfqpocs`", "Seconds", "Rank", "pydrr", "Its seconds", "Times quicker")
    print_table("SNR in dB of a 5-D volume with 80% of traces removed", heads, volumes())
    if "INDRI_DATA" in os.environ:
        heads = ("Hole", "`sfqpocs`", "Seconds", "`sfdip`, `sfplanemis3`", "Their seconds")
        print_table("SNR in dB in a hole of a stacked cube", heads, holes())
        heads = ("Record", "Linear interpolation", *SETTINGS, "Its worst")
        print_table("SNR in dB with 40% of traces removed, mean of five masks", heads, lines())
    else:
        print("\nThe results on field data are skipped; use ./run data, or set INDRI_DATA.")
