"""Results on the field records, scored against each record as it was before it was degraded."""

import os
import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import madagascar, print_table, python_peer, shell
from records import field

SEEDS = range(1, 6)
FX = [f"n2w={width} lenf={length}" for width in (10, 20, 30, 45) for length in (2, 4)]
PUBLISHED = "packing=time schedule=linear mode=hard w=0 pad=1 perci=40 percf=8"


def snr(command: str, reference: str) -> float:
    return float(shell(f"{command} | sfscore reference={reference}").split()[0].removeprefix("snr_db="))


def panels() -> dict[str, str | None]:
    return {
        "Viking shot": field("viking", "viking_small.segy", "select=fldr:3 key=offset"),
        "Gulf of Mexico CMP": field("gulf", "gom_cdp_nmo.su", "tmin=2.8 tmax=6.796"),
        "Marine CMPs": field("marine", "cdp601to610", "select=cdp:601:604 key=offset"),
    }


def reconstruction() -> Iterator[Sequence[object]]:
    records = {
        "Ocean-bottom 3C": field("bottom", "Z.segy H1.segy H2.segy", "tmin=0.8 tmax=5.915"),
        **panels(),
    }
    for case, file in records.items():
        methods = ("cat", f"sfqpocs {PUBLISHED}", "sfqpocs joint=n", "sfqpocs")
        scores = [
            [snr(f"sfdegrade perc=40 seed={seed} < {file} | {method}", f"{file}") for seed in SEEDS]
            for method in methods
        ]
        yield case, *map(statistics.mean, scores), min(scores[-1])


def denoising() -> Iterator[Sequence[object]]:
    fxdecon, bm3d = madagascar("sffxdecon"), python_peer("bm3d", "bm3d-told")
    for case, file in panels().items():
        for level in (4, -4):
            shell(f"sfdegrade snr={level} < {file} > noisy.rsf")
            header = Path("noisy.rsf").read_text()
            Path("told.rsf").write_text(header + 'in="told.bin"\n')
            samples = header.rpartition("\tn1=")[2].split()[0]
            best = fxdecon and max(
                snr(f"{fxdecon} {words} < noisy.rsf 2> /dev/null", f"{file}") for words in FX
            )
            told = bm3d and snr(f"({bm3d} {samples} {file}@ && cat told.rsf)", f"{file}")
            yield case, level, best or "-", told or "-", snr("sfshearlet_denoise < noisy.rsf", f"{file}")


def quality() -> None:
    if "INDRI_DATA" not in os.environ:
        print("\nThe results on field data are skipped; use ./run data, or set INDRI_DATA.")
        return
    heads = ("Record", "Gaps empty", "Published QPOCS", "`joint=n`", "`sfqpocs`", "Its worst")
    print_table("SNR in dB with 40% of traces removed, mean of five masks", heads, reconstruction())
    heads = (
        "Record",
        "Input",
        "`sffxdecon`, best of 8",
        "BM3D, told the level",
        "`sfshearlet_denoise`, not told",
    )
    print_table("SNR in dB with white noise added", heads, denoising())
