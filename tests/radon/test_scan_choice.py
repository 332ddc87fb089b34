"""Scans chosen from the data, and scans that miss them."""

import re
import warnings

import numpy as np
import pytest

from indri import Axis, IndriError, IndriWarning, butterfly_radon, radon_scan, sparse_radon
from indri.radon import Recording
from support import call, decibels, noise, run

from .gathers import (
    KEYS,
    MULTIPLES,
    OFFSET,
    PRIMARIES,
    SLOWNESS,
    TIME,
    hyperbolas,
    live_traces,
    parabolas,
    spoilt,
)

GATHER = hyperbolas(PRIMARIES + MULTIPLES)


@pytest.mark.parametrize(("length", "second"), [(1, 1), (1000, 1), (3281, 1), (1000, 1000)])
@pytest.mark.parametrize("level", [0, 0.3])
def test_the_scan_covers_the_events_and_little_more_in_any_unit(length, second, level):
    data = GATHER + level * noise(*GATHER.shape)
    scan = radon_scan(data, TIME._replace(d=TIME.d * second), OFFSET.coordinates * length)
    slowest, fastest = second / length / scan.coordinates[[-1, 0]]
    assert 1.1 < slowest < 1.45 and 2.6 < fastest < 8 and scan.n < 100


def test_the_scan_reaches_a_weak_primary_under_strong_multiples():
    multiples = [(t0, 1.5, (-1) ** number) for number, t0 in enumerate(np.arange(0.2, 1.25, 0.07))]
    assert 1 / radon_scan(hyperbolas([*multiples, (1, 2.2, 0.1)]), TIME, OFFSET).o > 2.2


def test_the_scan_is_fine_enough_for_the_band():
    assert sparse_radon(GATHER, TIME, OFFSET).misfit < 0.03


def test_calls_without_a_scan_take_that_of_radon_scan():
    scan = radon_scan(GATHER, TIME, OFFSET)
    assert np.array_equal(butterfly_radon(GATHER, TIME, OFFSET), butterfly_radon(GATHER, TIME, OFFSET, scan))
    assert sparse_radon(GATHER, TIME, OFFSET, niter=1).panel.shape == (scan.n, TIME.n)


def test_bad_traces_change_neither_scan_nor_band():
    clean, bad = (radon_scan(data, TIME, OFFSET) for data in (GATHER, spoilt(GATHER)[0]))
    assert np.allclose(bad.coordinates[[0, -1]], clean.coordinates[[0, -1]], atol=0.05)
    clean, bad = (Recording(data, TIME, OFFSET.n, None).band() for data in (GATHER, spoilt(GATHER)[0]))
    assert bad == pytest.approx(clean, rel=0.15)


def test_offsets_of_zero_are_refused():
    with pytest.raises(IndriError, match="all offsets are 0"):
        radon_scan(GATHER, TIME, np.zeros(OFFSET.n))


@pytest.mark.parametrize(
    ("scan", "words"),
    [
        (Axis(25, 0.3, 0.01), "slower than 1.85"),
        (Axis(20, 0.6, 0.01), "faster than 1.66"),
        (Axis(3, 0.2, 0.3), "steps"),
    ],
)
def test_a_scan_that_misses_the_events_is_reported(scan, words):
    with pytest.warns(IndriWarning, match=words):
        sparse_radon(GATHER, TIME, OFFSET, scan, niter=1)
    done = call(f"sfbutterfly_radon np={scan.n} p0={scan.o} dp={scan.d}", GATHER, **KEYS)
    assert words in done.stderr.decode()


@pytest.mark.parametrize("data", [GATHER, noise(*GATHER.shape)])
def test_a_good_scan_and_plain_noise_give_no_warning(data):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        sparse_radon(data, TIME, OFFSET, SLOWNESS, niter=1)
    assert not said


def test_a_line_that_starts_empty_gets_one_scan_which_can_be_typed():
    line = np.array([0 * GATHER, GATHER * (np.arange(OFFSET.n) < 2)[:, None], GATHER * live_traces(0.3)])
    done = call("sfradon_interp caxis=0 niter=20", line, **KEYS)
    said = done.stderr.decode()
    (scan,) = re.findall(r"chose (np=\S+ p0=\S+ dp=\S+),", said)
    chosen = run("cat", done.stdout).data
    assert "misfit" in said and decibels(GATHER, chosen[2]) > 20
    assert np.array_equal(chosen, run(f"sfradon_interp caxis=0 niter=20 {scan}", line, **KEYS).data)


def test_a_later_gather_outside_the_chosen_scan_is_reported():
    line = np.array([hyperbolas()] * 8 + [hyperbolas([(0.2, 0.9, 1), (0.5, 1.0, 1)])])
    assert "misses events slower" in call("sfradon_interp niter=1", line, **KEYS).stderr.decode()


def test_nmo_corrected_gathers_need_no_scan():
    flat = parabolas([(0.4, 0, 1), (0.8, 0, -0.6)])
    done = call("sfradon_demultiple parabolic=y", flat + parabolas([(0.4, 0.25, 1), (0.7, 0.3, 0.7)]), **KEYS)
    assert re.search(r"chose nq=.* href=1.56\n.*cut at [\d. to]+ s; removed [56]\d%", done.stderr.decode())
    assert decibels(flat, run("cat", done.stdout).data) > 24
