"""The flows from raw records, against velocities that were model-picked from the spectra."""

import numpy as np

from building import build
from indri import rsf


def read(folder, *names):
    return [np.squeeze(rsf.read(folder / f"{name}.rsf").data) for name in names]


def likeness_of_neighbours(section):
    traces = section / np.linalg.norm(section, axis=1, keepdims=True)
    return (traces[1:] * traces[:-1]).sum(axis=1).mean()


def test_the_land_line_reaches_a_continuous_image(field):
    folder = build("beyond/land-line", "first-stack.rsf image.rsf", field)
    picks, first, stack, image = read(folder, "picks", "first-stack", "stack", "image")
    assert np.allclose(picks[30, [470, 850, 1030]], [6900, 8400, 9200], rtol=0.05)
    assert np.abs(np.diff(np.log(picks[:, 200:1450]), axis=0)).max() < 0.04
    likeness = [likeness_of_neighbours(section[:, 250:1400]) for section in (first, stack, image)]
    assert 0.7 < likeness[0] < likeness[1] < likeness[2]
    assert not image[:, :40].any()


def test_the_marine_picks_follow_the_primaries(field):
    (picks,) = read(build("beyond/marine-cmps", "picks.rsf", field), "picks")
    samples = np.rint(np.array([0.7, 2, 2.6, 3.7]) / 0.008).astype(int)
    assert np.allclose(picks[:, samples], [1630, 1970, 2090, 2350], rtol=0.03)


def test_aliased_ground_roll_goes_and_the_far_traces_stay(field):
    folder = build("beyond/ground-roll", "sparse-kept.rsf", field)
    before, after, offsets = read(folder, "sparse", "sparse-kept", "sparse-offset")
    near, far = np.abs(offsets) < 1500, np.abs(offsets) > 4500
    likeness = [likeness_of_neighbours(shot[near, 400:]) for shot in (before, after)]
    assert likeness[1] > likeness[0] + 0.15
    assert (before - after)[far].std() < 0.1 * before[far].std()


def test_both_components_lose_their_ground_roll(field):
    folder = build("beyond/ground-roll", "vector-kept.rsf", field)
    for before, after in zip(*read(folder, "vector", "vector-kept"), strict=True):
        cone = np.s_[50:100, 500:1000]
        assert likeness_of_neighbours(before[cone]) < 0.75 < 0.85 < likeness_of_neighbours(after[cone])
        assert np.array_equal(before[:10, :350], after[:10, :350])


def test_the_guided_wave_is_picked_and_only_its_band_goes(field):
    folder = build("beyond/surface-waves", "rest.rsf", field)
    shot, rest, panel, picks = read(folder, "shot", "rest", "panel", "picks")
    velocities = rsf.read(folder / "panel.rsf").header.axis(2).coordinates
    picked = np.flatnonzero(picks)
    on_ridge = panel[np.abs(velocities[:, None] - picks[picked]).argmin(axis=0), picked]
    assert len(picked) > 20
    assert np.median(on_ridge / panel[:, picked].max(axis=0)) > 0.9
    removed = np.square(np.abs(np.fft.rfft(shot - rest))).sum(axis=0)
    assert removed[int(0.8 * picked[0]) : int(1.25 * picked[-1])].sum() > 0.95 * removed.sum()
    assert rest.std() < 0.9 * shot.std()
