"""The forecast from held-out traces, against the SNR that the missing ones then reach."""

import math

import numpy as np
import pytest

import indri
from support import decibels, noise

from .events import planes, random_live


def forecast_and_truth(data, live, **options):
    gaps = data * live[:, None]
    truth = decibels(data[:, ~live], indri.qpocs(gaps, **options)[:, ~live])
    return indri.expected_snr(gaps, **options).snr_db, truth


@pytest.mark.parametrize(("level", "options"), [(0.2, {}), (1, {}), (30, {}), (0.5, {"niter": 20})])
def test_random_gaps(level, options):
    clean = planes(components=1)
    forecast, truth = forecast_and_truth(
        clean + level * clean.std() * noise(60, 200), random_live(60), **options
    )
    assert forecast == pytest.approx(truth, abs=1.2)


def test_one_wide_gap_is_not_judged_by_lone_traces():
    steps = np.abs(np.arange(90)[:, None] - np.arange(90))
    rough = (np.linalg.cholesky(0.93**steps) @ noise(90, 300))[None]
    forecast, truth = forecast_and_truth(rough, np.abs(np.arange(90) - 45) > 10)
    assert truth < 4 and forecast == pytest.approx(truth, abs=1.5)


def test_held_out_traces_are_compared_where_they_lie():
    places = np.arange(50) + np.random.default_rng(0).uniform(-0.5, 0.5, 50)
    data = planes((50,), 1, (2, 1.5, 2.5), 300, [places]) * random_live(50, 0.2)[:, None]
    assert indri.expected_snr(data, position=places).snr_db > indri.expected_snr(data).snr_db + 6


@pytest.mark.parametrize("live", [np.ones(9, bool), np.arange(9) < 2])
def test_nothing_is_foretold_without_gaps_or_traces_to_spare(live):
    assert math.isnan(indri.expected_snr(noise(9, 40) * live[:, None]).snr_db)
