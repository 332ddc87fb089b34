"""The examples of QPOCS, as far as they build quickly."""

import re

import numpy as np

from building import build, entry
from indri import rsf
from support import decibels


def records(folder, names):
    return [rsf.read(folder / f"{name}.rsf").data for name in names.split()]


def test_the_table_is_hamiltons_and_the_spectrum_keeps_all_three_dips():
    found = entry(build("qpocs/spectra", "entry.json"))
    rows = [" ".join(row[1:]).replace("\N{MINUS SIGN}", "-") for row in found["tables"][0]["rows"]]
    assert rows == ["1 i j k", "i -1 k -j", "j -k -1 i", "k j -i -1"]
    (claim,) = found["claims"]
    assert claim["verdict"] == "holds" and claim["rows"][0][2] > 20


def test_qpocs_beats_pocs_on_the_record_of_figure_3_which_is_the_median_draw():
    folder = build("qpocs/synthetic", "pocs40.rsf qpocs40.rsf")
    shown = int(re.search(r"SHOWN = (\d+)", (folder / "SConstruct").read_text())[1])
    draws = records(folder, "clean gaps40 pocs40 qpocs40")
    clean, gaps, pocs, qpocs = (record[shown] for record in draws)
    assert np.count_nonzero(~gaps.any(axis=(0, 2))) == 24
    assert decibels(clean, gaps) < 2
    assert 9 < decibels(clean, pocs) < decibels(clean, qpocs) - 0.3
    assert decibels(clean, qpocs) == np.median([decibels(clean, result) for result in draws[-1]])


def test_the_check_of_mixing_can_fail():
    folder = build("qpocs/synthetic", "weak-qpocs.rsf weak-spectral.rsf")
    true, published, spectral = (record[:, 2] for record in records(folder, "weak weak-qpocs weak-spectral"))
    assert decibels(true, published) < 0 and decibels(true, spectral) > 10


def test_frequency_slices_fill_a_volume():
    clean, gaps, filled = records(build("qpocs/cube", "gaps-qpocs.rsf"), "clean gaps-input gaps-qpocs")
    assert clean.shape == (3, 3, 20, 20, 128)
    assert decibels(clean, gaps) < 2.5 and decibels(clean, filled) > 15
