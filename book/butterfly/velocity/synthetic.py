"""Table 1, and the claims of Figs. 4 and 5 on accuracy and speed."""

from itertools import pairwise

import earth
from trial import SAME, Trial

from indri import Axis, synth
from indri.book.findings import Findings

SIZES = (256, 512, 1024)


def synthetic(size: int, dt: float, dx: float, f: float = 10) -> Trial:
    data = synth(nt=size, dt=dt, nx=size, dx=dx, t=earth.times(size, dt), v=earth.VELOCITIES, f=f)
    return Trial(data, Axis(size, 0, dt), Axis(size, 0, dx), earth.slowness(size), fmax=2.5 * f)


def speed() -> None:
    runs = []
    for size in SIZES:
        gather = synthetic(size, 0.004, 5)
        plain, direct = gather.run(method="direct", fmax=None), gather.run(2, method="direct")
        runs.append((plain, direct, gather.run(3, N=size // 32, q=9), gather.run(3)))
    saved = [plain.seconds - butterfly.seconds for plain, _, butterfly, _ in runs]
    findings.table(
        "table1",
        "Seconds saved by the butterfly over a direct sum at every sample, as in the paper. Beside them "
        "are the direct sum given the butterfly's band, which needs fewer intercept times, and our default, "
        "method=auto.",
        ["Size", "Saved", "Direct, every sample", "Direct, same band", "Butterfly", "Default"],
        [
            [f"{size} by {size}", f"{gain:.2f} s", f"{plain.seconds:.2f} s", *others]
            for size, gain, (plain, *others) in zip(SIZES, saved, runs, strict=True)
        ],
    )
    plain, direct, butterfly, auto = runs[-1]
    findings.claim(
        "With N = 32 and q = 9 the butterfly gives the panel of the direct sum (Fig. 4).",
        f"It differs by {butterfly.error:.1%}; we ask for under {SAME:.0%}. "
        f"Our default differs by {auto.error:.2%}.",
        butterfly.error < SAME,
    )
    findings.claim(
        "It is 34 times as quick as the direct sum (Fig. 4).",
        f"It takes {butterfly.seconds:.2f} s: {plain.seconds / butterfly.seconds:.0f} times as quick as "
        f"a sum at every sample, and {direct.seconds / butterfly.seconds:.0f} times as quick as one given "
        f"the same band. Our default takes {auto.seconds:.2f} s.",
        plain.seconds > 34 * butterfly.seconds,
        direct.seconds > 34 * butterfly.seconds,
    )
    findings.claim(
        "The time saved grows steeply with the size of the data (Table 1).",
        "It is "
        + ", ".join(f"{gain:.2f} s at {size}" for size, gain in zip(SIZES, saved, strict=True))
        + ".",
        *(later > 4 * earlier > 0 for earlier, later in pairwise(saved)),
    )


def sizing() -> None:
    short, long = synthetic(512, 0.002, 10), synthetic(512, 0.004, 20)
    first, kept, doubled = (gather.run(N=N, q=8).error for gather, N in ((short, 16), (long, 16), (long, 32)))
    findings.claim(
        "N follows the range of the phase, not the number of samples (Fig. 5).",
        f"With q = 8 and N = 16 the error is {first:.1%} on the first gather and {kept:.1%} on the "
        f"second, where N = 32 gives {doubled:.1%}.",
        max(first, doubled) < SAME,
        kept > 2 * max(first, doubled),
    )
    orders = {N: next(q for q in range(3, 33) if long.run(N=N, q=q).error < SAME) for N in (16, 32, 64)}
    findings.claim(
        "A larger N needs fewer Chebyshev points.",
        f"For {SAME:.0%} on the second gather of Figure 5: "
        + ", ".join(f"q = {q} at N = {N}" for N, q in orders.items())
        + ".",
        orders[16] > orders[32] > orders[64],
    )
    small, large = (long.run(2, N=N, q=8).seconds for N in (32, 128))
    law = 128**2 * 7 / (32**2 * 5)
    findings.claim(
        "The cost grows as N² log N.",
        f"From N = 32 to 128 the time grows {large / small:.0f} times, and that law {law:.0f} times.",
        large / small < 1.5 * law,
    )


def wavelets() -> None:
    rows = []
    for f in (10, 15, 25):
        gather = synthetic(1024, 0.004, 5, f)
        rows.append([f"{f} Hz", gather.run(N=32, q=9), gather.run(N=64, q=9), gather.run()])
    findings.table(
        "wavelets",
        "The gather of Figure 4 with other wavelets, each cut at 2.5 times its peak frequency.",
        ["Wavelet", "N = 32, q = 9, as published", "N = 64, q = 9", "Default"],
        rows,
    )


findings = Findings()
speed()
sizing()
wavelets()
findings.print()
