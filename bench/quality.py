"""Results on the field records, scored against each record as it was before it was degraded."""

import os
import statistics
from collections.abc import Iterator, Sequence

from measure import print_table, shell
from records import field

SEEDS = range(1, 6)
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


def quality() -> None:
    if "INDRI_DATA" not in os.environ:
        print("\nThe results on field data are skipped; use ./run data, or set INDRI_DATA.")
        return
    heads = ("Record", "Gaps empty", "Published QPOCS", "`joint=n`", "`sfqpocs`", "Its worst")
    print_table("SNR in dB with 40% of traces removed, mean of five masks", heads, reconstruction())
