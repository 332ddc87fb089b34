import numpy as np

from building import build, findings
from indri import rsf
from support import decibels


def test_the_table_is_hamiltons_and_the_spectrum_keeps_all_three_dips():
    found = findings(build("qpocs/spectra", "algebra.findings.json"), "algebra")
    rows = [" ".join(row[1:]).replace("\N{MINUS SIGN}", "-") for row in found["tables"][0]["rows"]]
    assert rows == ["1 i j k", "i -1 k -j", "j -k -1 i", "k j -i -1"]
    assert [claim["verdict"] for claim in found["claims"]] == ["yes"]


def test_qpocs_beats_pocs_on_the_record_of_figure_3():
    folder = build("qpocs/synthetic", "pocs.rsf qpocs.rsf")
    clean, gaps, pocs, qpocs = (
        rsf.read(folder / f"{name}.rsf").data for name in ("clean", "gaps", "pocs", "qpocs")
    )
    assert np.count_nonzero(~gaps.any(axis=(0, 2))) == 24
    assert decibels(clean, gaps) < 2
    assert 9 < decibels(clean, pocs) < decibels(clean, qpocs) - 0.3
