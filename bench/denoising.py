"""Denoising of the field records, scored against each record as it was before noise was added."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from measure import madagascar, print_table, python_peer, shell
from records import panels, snr

FX = [f"n2w={width} lenf={length}" for width in (10, 20, 30, 45) for length in (2, 4)]


def white_noise() -> Iterator[Sequence[object]]:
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


def denoising() -> None:
    if "INDRI_DATA" not in os.environ:
        print("\nThe denoising of field data is skipped; use ./run data, or set INDRI_DATA.")
        return
    heads = (
        "Record",
        "Input",
        "`sffxdecon`, best of 8",
        "BM3D, told the level",
        "`sfshearlet_denoise`, not told",
    )
    print_table("SNR in dB with white noise added", heads, white_noise())
