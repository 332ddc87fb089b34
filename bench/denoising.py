"""Denoising of the field records, scored against each record as it was before noise was added."""

import os
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import madagascar, print_table, python_peer, run_once, script, shell
from records import field, panels, snr, synthetic

Rows = Iterator[Sequence[object]]
FX = [f"n2w={width} lenf={length}" for width in (10, 20, 30, 45) for length in (2, 4)]
ERRATIC = ("spikes", "bursts", "swell")


def ours(words: str, clean: str) -> float:
    return snr(f"sfshearlet_denoise {words} < noisy.rsf", clean)


def told(peer: str, clean: str, rank: int) -> str:
    """The command that prints a peer's result for noisy.rsf, whose noise level it finds from `clean`."""
    header = Path("noisy.rsf").read_text()
    Path("told.rsf").write_text(header + 'in="told.bin"\n')
    shape = (header.rpartition(f"\tn{axis}=")[2].split()[0] for axis in range(rank - 1, 0, -1))
    return f"({peer} {clean}@ {' '.join(shape)} && cat told.rsf)"


def white_noise() -> Rows:
    fxdecon, bm3d = madagascar("sffxdecon"), python_peer("bm3d", "bm3d-told")
    for case, file in panels().items():
        for level in (4, -4):
            shell(f"sfdegrade snr={level} < {file} > noisy.rsf")
            best = fxdecon and max(
                snr(f"{fxdecon} {words} < noisy.rsf 2> /dev/null", f"{file}") for words in FX
            )
            peer = bm3d and snr(told(bm3d, f"{file}", 2), f"{file}")
            yield case, level, best or "-", peer or "-", ours("", f"{file}")


def volumes() -> Rows:
    shutil.copy(Path(os.environ["INDRI_DATA"], "real3d.bin"), "stack.rsf@")
    Path("stack.rsf").write_text('n1=300 d1=0.004 n2=100 n3=10 data_format="native_float" in="stack.rsf@"\n')
    cubes = {
        "Stacked cube, 10 x 100 x 300": "stack.rsf",
        "Synthetic shot, 24 x 24 x 300": synthetic("shot", "nt=300 nx=24 ny=24 dx=25 dy=25"),
    }
    bm4d = python_peer("bm4d", "bm4d-told")
    for case, file in cubes.items():
        shell(f"sfdegrade snr=0 < {file} > noisy.rsf")
        methods = {
            "Panel by panel": "sfshearlet_denoise < noisy.rsf",
            "`sfqssa`": "sfqssa < noisy.rsf",
            "BM4D, told the level": bm4d and told(bm4d, file, 3),
            "`volume=y`": "sfshearlet_denoise volume=y < noisy.rsf",
        }
        for name, command in methods.items():
            if command:
                cost = run_once(command)
                yield case, name, snr("cat output.rsf", file), *cost


def components() -> Rows:
    gathers = {
        "Ocean-bottom 3C": field("bottom", "Z.segy H1.segy H2.segy", "tmin=0.8 tmax=5.915"),
        "Synthetic 3C": synthetic("vector", "nt=800 nx=100 nc=3"),
    }
    for case, file in gathers.items():
        shell(f"sfdegrade snr=-4 < {file} > noisy.rsf")
        yield case, ours("joint=n", f"{file}"), ours("", f"{file}")


def erratic_noise() -> Rows:
    for case, file in panels().items():
        for kind in ERRATIC:
            shell(script("erratic_noise.py", f"{kind} {file} noisy.rsf"))
            yield case, kind, ours("erratic=n", f"{file}"), ours("", f"{file}")


def denoising() -> None:
    if "INDRI_DATA" not in os.environ:
        print("\nThe denoising of field data is skipped; use ./run data, or set INDRI_DATA.")
        return
    peers = ("`sffxdecon`, best of 8", "BM3D, told the level")
    heads = ("Record", "Input", *peers, "`sfshearlet_denoise`, not told")
    print_table("SNR in dB with white noise added", heads, white_noise())
    print_table(
        "Volumes with white noise at 0 dB", ("Volume", "Method", "SNR, dB", "Seconds", "MB"), volumes()
    )
    print_table("Components with white noise at -4 dB", ("Record", "`joint=n`", "Default"), components())
    print_table("Erratic noise at 0 dB", ("Record", "Noise", "`erratic=n`", "Default"), erratic_noise())
