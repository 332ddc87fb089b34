"""The rule that judges claims, and its way from an SConstruct to entry.json."""

from pathlib import Path

import pytest

from building import entry
from indri.book._verdict import verdict
from support import shell


@pytest.mark.parametrize(
    ("numbers", "options", "expected"),
    [
        ((10, 9.7, 0), {}, "holds"),
        ((10, 9.9, 0), {}, "a tie"),
        ((10, 10.1, 0), {"match": True}, "holds"),
        ((10, 10.3, 0), {"match": True}, "does not hold"),
        ((0.1, -5, 0), {}, "does not hold"),
        ((1.0, 1.04, 9), {"unit": "s", "lower": True}, "a tie"),
        ((1.0, 1.1, 9), {"unit": "s", "lower": True}, "holds"),
        ((1.1, 1.0, 9), {"unit": "s", "lower": True}, "does not hold"),
        ((1.0, 5.0, 0.5), {"unit": "s", "lower": True}, "does not hold"),
    ],
)
def test_one_margin_and_a_baseline_decide(numbers, options, expected):
    assert verdict(*numbers, **{"unit": "dB", "lower": False, "match": False, **options}) == expected


def test_a_claim_takes_its_numbers_from_the_flows():
    Path("SConstruct").write_text("""
from indri.book import *
from indri.proj import *
Flow("clean", None, "synth nt=100 nx=20 t=0.2")
snr = {
    level: Measure(f"noisy{level}", "clean", f"degrade snr={level} | score reference=$SOURCE")["snr_db"]
    for level in (0, 3, 6, 20)
}
middle = Median([snr[3], snr[6], snr[20]])
Claim("fig1", "Less noise.", "SNR.", claimed=("A", middle), rival=("B", snr[3]), baseline=("None", snr[0]))
Table("costs", "Costs.", ["", "Value"], [["Gain", snr[6] - snr[3]], ["CPU", CpuTime("qft", "clean", "qft")]])
Columns("curve.txt", snr.items())
Flow("curve", "curve.txt", "import $SOURCE taxis=0 d1=1", stdin=0)
Publish()
End()
""")
    shell("env -u RSFROOT scons -Q -j2")
    (claim,), (table,) = entry(Path())["claims"], entry(Path())["tables"]
    assert claim["verdict"] == "holds"
    assert [row[2] for row in claim["rows"]] == pytest.approx([6, 3, 0], abs=0.01)
    assert table["rows"][0][1] == pytest.approx(3, abs=0.01) and table["rows"][1][1] > 0
    assert Path("curve.txt").read_text().split()[-2:] == ["20", "20"]
