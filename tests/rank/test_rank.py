import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri import quaternion as q
from support import decibels, misfit, noise, refusal, run, save

LINES = indri.synth(nc=3, nt=128, nx=40, t=[0.1, 0.25, 0.42], p=[2e-4, 0, -2e-4])
CUBE = indri.synth(nc=3, nt=64, nx=14, ny=12, t=[0.06, 0.18], p=[2e-4, -2e-4], py=[1e-4, 2e-4])
FORMS = ("vector", "plain", "augmented")


def noisy(clean, db=0):
    return clean + noise(*clean.shape) * clean.std() / 10 ** (db / 20)


def half_live(clean):
    return noise(*clean.shape[1:-1], seed=3) > 0


def truncated(matrix, rank):
    u, s, vh = q.svd(matrix)
    return q.matmul(u[..., :rank] * s[:rank], vh[:, :rank])


@given(st.integers(1, 4), st.integers(1, 7), st.integers(1, 7), st.integers(1, 8))
def test_eigenimages_are_the_truncated_svd(components, nx, nt, rank):
    data = noise(components, nx, nt)
    exact = truncated(q.pack(data.astype(float)).swapaxes(1, 2), rank).swapaxes(1, 2)
    assert misfit(q.unpack(exact, components), indri.qsvd(data, rank=rank)) < 1e-5


def test_eigenimages_keep_flat_events():
    clean = indri.synth(nc=3, nt=200, nx=40, t=[0.2, 0.4, 0.6])
    assert misfit(clean, indri.qsvd(clean, rank=1)) < 1e-5
    joint, alone = (decibels(clean, indri.qsvd(noisy(clean, -6), rank=1, joint=j)) for j in (True, False))
    assert joint > 7 and joint > alone
    assert decibels(clean, indri.qsvd(noisy(clean))) > 11
    assert decibels(clean, indri.qsvd(clean)) > 60


def test_dead_traces_do_not_hide_the_noise():
    clean = indri.synth(nc=3, nt=200, nx=40, t=[0.2, 0.4, 0.6])
    live = half_live(clean)[:, None]
    found = indri.qsvd(noisy(clean) * live)
    assert decibels(clean * live, found) > 8
    assert not (found * ~live).any()


def published_ssa(data, rank, augmented):
    """By the definitions: the left transform about i, quaternion Hankel matrices and involutions."""
    nx, nt = data.shape[1:]
    angles = 2 * np.pi * np.outer(np.arange(nt), np.arange(nt)) / nt
    kernel = np.array([np.cos(angles), -np.sin(angles), 0 * angles, 0 * angles])
    spectra = q.matmul(kernel, q.pack(data.astype(float)).swapaxes(1, 2))
    traces = np.add.outer(np.arange(nx // 2 + 1), np.arange(nx - nx // 2))
    units = np.eye(4)[: 4 if augmented else 1]

    def involution(matrix, unit):
        return q.multiply(q.multiply(unit, matrix), q.conjugate(unit))

    for f in range(nt):
        stack = np.concatenate([involution(spectra[:, f, traces], unit) for unit in units], axis=1)
        reduced = np.mean(
            list(map(involution, np.split(truncated(stack, rank), len(units), axis=1), units)), 0
        )
        spectra[:, f] = np.array([reduced[:, traces == x].mean(axis=1) for x in range(nx)]).T
    return q.unpack(q.matmul(q.conjugate(kernel), spectra).swapaxes(1, 2) / nt, len(data))


@pytest.mark.parametrize("form", FORMS[1:])
@pytest.mark.parametrize("shape", [(2, 7, 6), (3, 9, 7), (4, 7, 8)])
def test_ssa_equals_its_definition(form, shape):
    data = noise(*shape)
    found = indri.qssa(data, rank=2, form=form, shrink=False, w=0)
    assert misfit(published_ssa(data, 2, form == "augmented"), found) < 1e-4


@pytest.mark.parametrize(("form", "rank"), [("vector", 2), ("plain", 2), ("augmented", 4)])
def test_the_rank_of_two_plane_waves(form, rank):
    assert decibels(CUBE, indri.qssa(CUBE, rank=rank, form=form, shrink=False, w=0)) > 40
    assert decibels(CUBE, indri.qssa(CUBE, rank=rank // 2, form=form, shrink=False, w=0)) < 15


@pytest.mark.parametrize("clean", [LINES, CUBE], ids=["line", "cube"])
def test_ssa_denoises_and_fills_by_default(clean):
    joint, alone = (decibels(clean, indri.qssa(noisy(clean), joint=j)) for j in (True, False))
    assert joint > 13 and joint > alone + 0.5
    live = half_live(clean)
    filled = indri.qssa(clean * live[..., None], alpha=1)
    assert decibels(clean, filled) > 20
    assert np.array_equal(filled[:, live], clean[:, live])
    assert decibels(clean, indri.qssa(noisy(clean, 3), live)) > 9


@pytest.mark.parametrize("form", FORMS)
def test_published_iteration_fills(form):
    rank = 4 if form == "augmented" else 2
    found = indri.qssa(
        CUBE[:, :8, :8], half_live(CUBE)[:8, :8], rank=rank, form=form, shrink=False, w=0, niter=20, alpha=1
    )
    assert decibels(CUBE[:, :8, :8], found) > 12


def test_a_mask_for_each_component():
    live = noise(3, 40) > -0.3
    assert decibels(LINES, indri.qssa(np.where(live[..., None], LINES, 99), live)) > 25


@pytest.mark.parametrize("method", [indri.qsvd, indri.qssa])
def test_units_and_threads_do_not_matter(method):
    data, units = noisy(LINES), np.array([1e15, 1e-15, 3], np.float32)[:, None, None]
    with indri.use_threads(1):
        single = method(data)
    with indri.use_threads(3):
        assert misfit(single, method(data * units) / units) < 1e-3


@pytest.mark.parametrize("method", [indri.qsvd, indri.qssa])
@pytest.mark.parametrize(
    "data", [np.zeros((3, 5, 9)), np.ones((3, 5, 40)), noise(3, 1), noise(2, 2, 3, 2), noise(2, 3, 1, 4, 5)]
)
def test_odd_records(method, data):
    found = method(data)
    assert found.shape == data.shape and found.dtype == np.float32
    assert np.linalg.norm(found) <= 1.1 * np.linalg.norm(data)


def test_a_gap_wider_than_the_windows_is_reported():
    with pytest.warns(indri.IndriWarning, match="stay empty"):
        indri.qssa(LINES, np.abs(np.arange(40) - 20) > 10, w=(32, 6))


def test_ocean_bottom_gather(field):
    tapes = ",".join(f"{field}/{name}.segy" for name in ("Z", "H1", "H2"))
    clean = run(f"sffromsegy tape={tapes} tmin=1.3 tmax=3.8").data[:, 30:100]
    assert decibels(clean, indri.qssa(noisy(clean))) > 12
    assert decibels(clean, indri.qsvd(noisy(clean))) > 7


def test_programs():
    data, live = noisy(LINES), half_live(LINES)
    assert misfit(indri.qsvd(data, rank=2), run("sfqsvd rank=2", np.stack([LINES, data])).data[1]) < 1e-6
    found = run(f"sfqssa mask={save('live.rsf', live)} rank=3 w=64,0", data).data
    assert misfit(indri.qssa(data, live, rank=3, w=(64, 0)), found) < 1e-4
    assert "rank=" in refusal("sfqssa shrink=n", data)
    assert "three traces" in refusal("sfqssa", noise(50))
    assert "too large" in refusal("sfqssa w=0", noise(70, 70, 8))
    assert "w=" in refusal("sfqsvd w=1,2,3", data)


def test_sfqsvd_writes_what_it_removed():
    data = noise(3, 8, 20)
    kept = run("sfqsvd rank=2 noise=removed.rsf", data).data
    assert misfit(data - indri.qsvd(data, rank=2), indri.rsf.read("removed.rsf").data) < 1e-5
    assert misfit(indri.qsvd(data, rank=2), kept) < 1e-5


def test_the_outline_is_kept():
    y, x = np.indices(CUBE.shape[1:-1])
    survey = (y < 6) | (x < 7)
    hole = (y == 3) & (x == 3)
    filled = run("sfqssa outside=n", CUBE * (survey & ~hole)[..., None]).data
    assert np.array_equal(filled.any(axis=(0, -1)), survey)
    assert decibels(CUBE[:, hole], filled[:, hole]) > 15


@pytest.mark.parametrize("step", [2, 3])
def test_regular_gaps_are_reported(step):
    with pytest.warns(indri.IndriWarning) as caught:
        indri.qssa(LINES, np.arange(40) % step == 0)
    assert "too regular for rank reduction to fill; use sfqpocs" in str(caught[0].message)


def test_a_chequerboard_is_regular_and_a_narrow_strip_is_not(recwarn):
    y, x = np.indices(CUBE.shape[1:-1])
    indri.qssa(CUBE[:1], y < 2, outside=False)
    assert not recwarn
    indri.qssa(CUBE[:1], (x + y) % 2)
    assert "too regular" in str(recwarn[0].message)


@pytest.mark.parametrize("components", [1, 2, 4])
@pytest.mark.parametrize("level", [0, 1e-3, 1e3])
def test_few_eigenimages_of_a_large_gather_are_those_of_the_full_decomposition(
    components, level, monkeypatch
):
    data = noise(components, 170, 1) * noise(180, seed=1) + level * noise(components, 170, 180, seed=2)
    found = indri.qsvd(data, rank=3)
    monkeypatch.setattr("indri.rank._lanczos._LEAST_BLOCKS", 1000)
    assert misfit(indri.qsvd(data, rank=3), found) < 1e-5


def test_passing_over_slices_of_mere_noise_costs_nothing(monkeypatch):
    clean = indri.synth(nc=2, nx=48, nt=300)
    records = [indri.degrade(clean, **how)[0] for how in ({"snr": -6}, {"snr": 6, "perc": 40}, {"perc": 40})]
    screened = [decibels(clean, indri.qssa(data)) for data in records]
    monkeypatch.setattr("indri.rank._slice_filter._UNEVEN", 0)
    assert all(ours > decibels(clean, indri.qssa(d)) - 0.1 for ours, d in zip(screened, records, strict=True))
