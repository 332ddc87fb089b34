"""The claims of Fig. 6, on the whole gather and on as much of it as the paper's record is long."""

from trial import SAME, Trial

from indri import Axis, rsf
from indri.book.findings import Findings

PAPER_SECONDS = 2.048
METHODS = {
    "Direct sum": {"method": "direct"},
    "N = 32, q = 9": {"N": 32, "q": 9},
    "N = 64, q = 9": {"N": 64, "q": 9},
    "N = 128, q = 9": {"N": 128, "q": 9},
    "Default": {},
}

gather, offsets = rsf.read("marine.rsf"), rsf.read("offset.rsf").data
time, slowness = gather.axes[0], rsf.read("marine-direct.rsf").axes[1]
results = {}
for samples in (round(PAPER_SECONDS / time.d), time.n):
    trial = Trial(gather.data[:, :samples], Axis(samples, time.o, time.d), offsets, slowness, fmax=50)
    results[f"{samples * time.d:.1f} s"] = [trial.run(2, **options) for options in METHODS.values()]

findings = Findings()
findings.claim(
    "With N = 32 and q = 9 the butterfly gives the direct sum's panel of a field gather (Fig. 6).",
    "It differs by "
    + " and ".join(f"{published.error:.0%} on {length}" for length, (_, published, *_) in results.items())
    + " of the stand-in, up to 50 Hz.",
    *(published.error < SAME for _, published, *_ in results.values()),
)
sentences, quicker = [], []
for length, (direct, *butterflies, auto) in results.items():
    enough = next((run for run in butterflies if run.error < SAME), butterflies[-1])
    sentences.append(
        f"On {length}, a butterfly with an error of {enough.error:.1%} takes {enough.seconds:.2f} s, "
        f"the direct sum {direct.seconds:.2f} s and our default {auto.seconds:.2f} s."
    )
    quicker.append(direct.seconds > 2 * enough.seconds)
findings.claim("On a field gather it is about twice as quick (Fig. 6).", " ".join(sentences), *quicker)
findings.table(
    "marine",
    "Time and error on the marine gather, whose 120 traces (the paper has 417) favour the direct sum.",
    ["Record", *METHODS],
    [[length, *runs] for length, runs in results.items()],
)
findings.print()
