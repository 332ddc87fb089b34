"""The operator against the definition: analytic wavefields, slow sums and dot tests."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import indri
from indri import Axis, HyperbolicRadon, IndriError, butterfly_radon
from indri.radon import _plans, _tables, _thinning
from indri.radon.butterfly import _tiling
from indri.radon.butterfly._chebyshev import Rule
from indri.radon.stretch import _pieces
from support import misfit, noise

METHODS = ["butterfly", "direct", "stretch"]
TIME = Axis(200, 0, 0.004)
OFFSET = np.random.default_rng(0).uniform(-1, 1, 31)
SLOWNESS = np.linspace(0, 0.7, 23)


def wavefield(t, offset, frequency=18):
    """Three reflections, exact at any times `t` shaped (offset, ...)."""
    total = 0
    for t0, p, amplitude in ((0.12, 0.55, 1), (0.3, 0.45, -0.7), (0.55, 0.3, 0.5)):
        arrival = np.hypot(t0, p * offset).reshape(-1, *[1] * (t.ndim - 1))
        phase = (np.pi * frequency * (t - arrival)) ** 2
        total = total + amplitude * (1 - 2 * phase) * np.exp(-phase)
    return total


def gather(time=TIME, offset=OFFSET):
    return wavefield(time.coordinates[None], offset)


def analytic_panel(offset=OFFSET, slowness=SLOWNESS, tau=TIME):
    return wavefield(np.hypot(tau.coordinates, np.outer(offset, slowness)[..., None]), offset).sum(0)


def dot_gap(radon):
    data, panel = noise(*radon.data_shape), noise(*radon.panel_shape, seed=1)
    stacked, modelled = radon.adjoint(data).astype(float), radon.forward(panel).astype(float)
    size = np.linalg.norm(stacked) * np.linalg.norm(panel) + np.linalg.norm(modelled) * np.linalg.norm(data)
    return abs(np.vdot(stacked, panel) - np.vdot(modelled, data)) / (size + 1)


@pytest.mark.parametrize("tol", [0.05, 1e-3, 1e-4])
@pytest.mark.parametrize("method", METHODS)
def test_meets_tol_against_the_analytic_sum(method, tol):
    panel = butterfly_radon(gather(), TIME, OFFSET, SLOWNESS, method=method, tol=tol)
    assert panel.dtype == np.float32
    assert misfit(analytic_panel(), panel) < tol


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("time", "tau"),
    [
        (Axis(230, -0.1, 0.004), Axis(90, -0.2, 0.009)),
        (Axis(301, 0.04, 0.0025), Axis(50, 0.25, 0.002)),
        (TIME, Axis(1, 0.3, 0.004)),
        (TIME, Axis(100, 0, 0.02)),
    ],
)
def test_time_and_tau_axes_are_free(method, time, tau):
    slowness = np.array([0.5, -0.45, 0.1, 0.45, 0.7])
    panel = butterfly_radon(gather(time), time, OFFSET, slowness, tau=tau, method=method)
    assert misfit(analytic_panel(slowness=slowness, tau=tau), panel) < 0.01


@pytest.mark.parametrize("method", ["butterfly", "stretch"])
@pytest.mark.parametrize("band", [{}, {"fmin": 8, "fmax": 40}])
def test_methods_agree_on_white_noise_both_ways(method, band):
    geometry = Axis(150, 0, 0.004), Axis(90, 0, 0.006), Axis(80, 0, 0.008)
    exact = HyperbolicRadon(*geometry, method="direct", tol=1e-5, **band)
    radon = HyperbolicRadon(*geometry, method=method, tol=0.005, **band)
    data, panel = noise(90, 150), noise(80, 150)
    assert misfit(exact.adjoint(data), radon.adjoint(data)) < 0.005
    assert misfit(exact.forward(panel), radon.forward(panel)) < 0.005
    assert dot_gap(radon) < 1e-7


@pytest.mark.parametrize("method", METHODS)
def test_finely_sampled_panels_are_interpolated_within_tol(method):
    tau = Axis(901, -0.05, 0.0008)
    radon = HyperbolicRadon(TIME, OFFSET, SLOWNESS, tau=tau, method=method, fmax=75, tol=1e-4)
    assert isinstance(radon._sum, _thinning._Thinned)
    assert misfit(analytic_panel(tau=tau), radon.adjoint(gather())) < 1e-4
    assert dot_gap(radon) < 1e-7


def test_one_sharp_trace_among_many_widens_the_band():
    offset = np.linspace(0, 1, 300)
    data = gather(offset=offset) + np.eye(300)[:, 157:158] * noise(200) * 3
    exact = butterfly_radon(data, TIME, offset, SLOWNESS, method="direct", fmax=125, tol=1e-4)
    assert misfit(exact, butterfly_radon(data, TIME, offset, SLOWNESS, tol=0.005)) < 0.005


def test_stretch_meets_tol_over_many_passbands():
    geometry = Axis(700, 0, 0.004), Axis(260, 0, 0.008), Axis(240, 0, 0.003)
    data = noise(260, 700) * np.exp(-np.arange(700) / 50)
    panel = HyperbolicRadon(*geometry, method="stretch", tol=1e-3, fmax=40).adjoint(data)
    exact = HyperbolicRadon(*geometry[:2], geometry[2].coordinates[::12], method="direct", tol=1e-5, fmax=40)
    assert misfit(exact.adjoint(data), panel[::12]) < 1e-3


@pytest.mark.parametrize("method", METHODS)
def test_zero_slowness_is_the_plain_stack_even_at_nyquist(method):
    data = noise(5, 64)
    panel = butterfly_radon(data, Axis(64, 0, 0.004), Axis(5, 0, 0.1), [0], method=method, tol=1e-4)
    assert misfit(data.sum(0), panel[0]) < 1e-4


@pytest.mark.parametrize("method", METHODS)
def test_times_beyond_the_record_do_not_wrap_round(method):
    offset = np.linspace(1, 3, 9)
    panel = butterfly_radon(noise(9, 200), TIME, offset, [0.1, 1.1], method=method, fmax=30, tol=1e-3)
    assert np.abs(panel[1]).max() < 2e-3 * np.abs(panel[0]).max()


@pytest.mark.parametrize("method", METHODS)
def test_band_limits_are_at_half_amplitude(method):
    time = Axis(500, 0, 0.004)
    radon = HyperbolicRadon(time, [0.0], [0.0], fmin=10, fmax=40, method=method)
    gain = np.abs(np.fft.rfft(radon.adjoint(np.eye(500)[250:251])[0]))
    assert gain[[4, 20, 50, 80, 100]] == pytest.approx([0, 0.5, 1, 0.5, 0], abs=0.01)


@settings(max_examples=25)
@given(
    method=st.sampled_from(METHODS),
    sizes=st.tuples(*[st.integers(1, 40)] * 4),
    origins=st.tuples(*[st.sampled_from([-0.05, 0, 0.03, 0.4])] * 4),
    fmax=st.sampled_from([None, 70]),
)
def test_any_small_geometry_is_adjoint_and_agrees_with_the_direct_sum(method, sizes, origins, fmax):
    time, offset, slowness, tau = map(Axis, sizes, origins, (0.004, 0.01, 0.02, 0.003))
    radon = HyperbolicRadon(time, offset, slowness, tau=tau, method=method, fmax=fmax)
    exact = HyperbolicRadon(time, offset, slowness, tau=tau, method="direct", fmax=fmax, tol=1e-5)
    data = noise(*radon.data_shape)
    assert np.abs(radon.adjoint(data) - exact.adjoint(data)).max() < 0.05 * np.sqrt(offset.n)
    assert dot_gap(radon) < 2e-6


@pytest.mark.filterwarnings("ignore:N=8")
def test_fixed_butterflies_converge_with_n_and_q():
    errors = [
        misfit(analytic_panel(), butterfly_radon(gather(), TIME, OFFSET, SLOWNESS, fmax=60, N=N, q=q))
        for N, q in ((8, 9), (16, 9), (32, 9), (32, 13))
    ]
    assert errors == sorted(errors, reverse=True)
    assert errors[0] > 0.05 and errors[-1] < 0.003


@pytest.mark.parametrize("size", [{"N": 16}, {"q": 8}])
def test_one_of_n_and_q_leaves_the_other_to_tol(size):
    radon = HyperbolicRadon(TIME, OFFSET, SLOWNESS, fmax=60, **size)
    assert radon.method == "butterfly"
    assert misfit(analytic_panel(), radon.adjoint(gather())) < 0.01


def test_a_band_too_wide_for_one_butterfly_is_split():
    time, offset, slowness = Axis(400, 0, 0.004), Axis(8, 0, 0.02), Axis(8, 0.2, 0.05)
    radon = HyperbolicRadon(time, offset, slowness, N=8)
    exact = HyperbolicRadon(time, offset, slowness, method="direct", tol=1e-4)
    assert len(radon._sum.parts) > 1
    assert misfit(exact.adjoint(noise(8, 400)), radon.adjoint(noise(8, 400))) < 0.01


def test_chebyshev_interpolation_is_exact_for_polynomials():
    x = np.linspace(0, 1, 11)
    polynomial = np.polynomial.Polynomial([1, -2, 3, 0.5, -4])
    assert Rule(5).weights(x) @ polynomial(Rule(5).points) == pytest.approx(polynomial(x))


@pytest.mark.parametrize("q", [8, 13, 18])
def test_sinusoids_follow_a_wider_band_than_polynomials(q):
    x, radians = np.linspace(0, 1, 101), np.linspace(0, 1.3 * q, 50)

    def error(rule):
        at_points, exact = (np.exp(1j * np.outer(places, radians)) for places in (rule.points, x))
        return np.abs(rule.weights(x) @ at_points - exact).max()

    assert error(Rule.within(q, 0.01)) < error(Rule(q)) / 3


@pytest.mark.parametrize("tol", [0.02, 1e-3])
@pytest.mark.parametrize("least_slowness", [0, 0.2])
def test_butterfly_meets_tol_with_the_energy_at_the_apex(least_slowness, tol):
    offset, slowness = np.linspace(0, 2, 60), np.linspace(least_slowness, 0.7, 40)
    data = noise(60, 200) * np.exp(-TIME.coordinates / 0.1) / (0.05 + offset[:, None]) ** 2
    exact = HyperbolicRadon(TIME, offset, slowness, method="direct", fmax=50, tol=1e-5)
    radon = HyperbolicRadon(TIME, offset, slowness, method="butterfly", fmax=50, tol=tol)
    assert misfit(exact.adjoint(data), radon.adjoint(data)) < tol


def test_tiles_of_every_kind_add_up_to_the_sum_and_its_adjoint(monkeypatch):
    monkeypatch.setattr(_tiling, "WORTH_HALVING", 1e7)
    geometry = Axis(300, 0, 0.004), Axis(30, 0, 0.1), Axis(20, 0, 0.035)
    radon = HyperbolicRadon(*geometry, method="butterfly")
    exact = HyperbolicRadon(*geometry, method="direct", tol=1e-4)
    for axis in ("traces", "bins", "rows"):
        assert len({getattr(part.tile, axis).stop for part in radon._sum.parts}) > 1
    assert misfit(exact.adjoint(noise(30, 300)), radon.adjoint(noise(30, 300))) < 0.01
    assert dot_gap(radon) < 1e-7


def test_auto_sums_few_traces_directly_and_many_quickly():
    time, slowness = Axis(1000, 0, 0.004), Axis(200, 0.2, 0.002)
    assert HyperbolicRadon(time, Axis(6, 0, 0.5), slowness).method == "direct"
    assert HyperbolicRadon(time, Axis(600, 0, 0.005), slowness, fmax=40).method != "direct"


@pytest.mark.parametrize("method", METHODS)
def test_tol_holds_when_the_scan_misses_the_strongest_energy(method):
    burst = 300 * np.exp(-(((TIME.coordinates - 0.1) / 0.03) ** 2))
    tau = Axis(100, 0.25, 0.004)
    panel = butterfly_radon(gather() + burst, TIME, OFFSET, SLOWNESS, tau=tau, method=method)
    assert misfit(analytic_panel(tau=tau), panel) < 0.01


@pytest.mark.parametrize("method", METHODS)
def test_threads_kept_tables_and_batches_change_nothing(method, monkeypatch):
    geometry = Axis(120, 0, 0.004), Axis(70, 0, 0.008), Axis(60, 0, 0.01)
    radon, data = HyperbolicRadon(*geometry, method=method, fmax=40), noise(2, 2, 70, 120)
    with indri.use_threads(3):
        panels, again = radon.adjoint(data), radon.adjoint(data[1, 0])
        modelled = radon.forward(again)
    monkeypatch.setattr(_tables, "KEPT_BYTES", 0)
    fresh = HyperbolicRadon(*geometry, method=method, fmax=40)
    with indri.use_threads(1):
        assert np.array_equal(fresh.adjoint(data[1, 0]), panels[1, 0])
        assert np.array_equal(fresh.forward(again), modelled)
    assert np.array_equal(again, panels[1, 0])


def test_tables_are_kept_from_the_second_use_and_within_the_limit(monkeypatch):
    monkeypatch.setattr(_tables, "KEPT_BYTES", 1000)
    keeper, built = _tables.Keeper(), []
    for key in "ababab":
        keeper.get(key, lambda key=key: built.append(key) or np.zeros(100))
    assert "".join(built) == "ababb"


def test_gathers_of_one_geometry_share_a_plan(monkeypatch):
    plans = []
    monkeypatch.setattr(
        _plans, "HyperbolicRadon", lambda *a, **k: plans.append(a) or HyperbolicRadon(*a, **k)
    )
    for seed in range(3):
        butterfly_radon(noise(2, 7, 51, seed=seed), Axis(51, 0, 0.004), Axis(7, 0, 0.0123), SLOWNESS)
    assert len(plans) == 1


@pytest.mark.parametrize("scale", [1e-30, 1e-15, 1e15, 1e36])
def test_amplitude_scale_does_not_matter(scale):
    panel = butterfly_radon(gather(), TIME, OFFSET, SLOWNESS)
    assert (
        misfit(panel, butterfly_radon(gather() * scale, TIME, OFFSET, SLOWNESS).astype(float) / scale) < 1e-5
    )


@pytest.mark.parametrize("method", METHODS)
def test_zeros_give_zeros(method):
    assert not butterfly_radon(np.zeros((31, 200)), TIME, OFFSET, SLOWNESS, method=method).any()


def test_mask_drops_traces_both_ways():
    live = np.arange(31) % 3 > 0
    panel = butterfly_radon(gather(), TIME, OFFSET, SLOWNESS, mask=live)
    assert misfit(analytic_panel(OFFSET[live]), panel) < 0.01
    modelled = butterfly_radon(panel, TIME, OFFSET, SLOWNESS, mask=live, adj=False)
    assert (modelled.any(axis=1) == live).all()


@pytest.mark.parametrize("shape", [(31,), (3, 31), (2, 3, 31)])
def test_a_mask_may_differ_by_gather_and_component(shape):
    data, live = noise(2, 3, 31, TIME.n), noise(*shape, seed=1) > 0
    expected = butterfly_radon(data * live[..., None], TIME, OFFSET, SLOWNESS, fmax=40)
    assert misfit(expected, butterfly_radon(data, TIME, OFFSET, SLOWNESS, fmax=40, mask=live)) < 1e-5


def test_scipy_solves_with_it():
    from scipy.sparse.linalg import aslinearoperator, lsqr

    radon = HyperbolicRadon(TIME, OFFSET, np.linspace(0.25, 0.6, 36), fmax=70)
    panel = lsqr(aslinearoperator(radon), gather().ravel(), iter_lim=20)[0]
    assert misfit(gather().ravel(), radon.matvec(panel)) < 0.05


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"offset": OFFSET * 1000}, "km and the other in m"),
        ({"slowness": SLOWNESS / 1000}, "km and the other in m"),
        ({"offset": OFFSET[1:]}, "the axes describe"),
        ({"offset": OFFSET[None]}, "one row"),
        ({"slowness": [np.nan]}, "nan"),
        ({"slowness": []}, "empty"),
        ({"time": Axis(200, 0, 0)}, "dt=0"),
        ({"tau": Axis(0, 0, 1)}, "ntau=0"),
        ({"tau": Axis(4_000_000, 0, 1e-6), "slowness": Axis(10**6, 0, 1e-6)}, "too large"),
        ({"tau": Axis(10, 1000, 0.004), "method": "butterfly"}, "outside the record"),
        ({"tol": 0}, "tol=0"),
        ({"fmin": 50, "fmax": 20}, "fmin=50"),
        ({"fmin": 500}, "fmin=500"),
        ({"fmax": 1e-9}, "fmax=1e-09"),
        ({"method": "fast"}, "method=fast"),
        ({"N": 24}, "power of two"),
        ({"q": 1}, "q=1"),
        ({"q": 5.5}, "whole number"),
        ({"N": 2, "q": None, "tol": 1e-5, "fmax": 125}, "no butterfly"),
        ({"N": 16, "method": "direct"}, "belong to the butterfly"),
        ({"mask": np.ones(5)}, "mask has shape"),
    ],
)
def test_bad_arguments_are_refused(change, message):
    with pytest.raises(IndriError, match=message):
        butterfly_radon(gather(), **{"time": TIME, "offset": OFFSET, "slowness": SLOWNESS} | change)


def test_a_butterfly_too_small_for_its_band_says_so(recwarn):
    HyperbolicRadon(TIME, OFFSET, SLOWNESS, fmax=50, N=16, q=8)
    assert not recwarn
    with pytest.warns(indri.IndriWarning, match="raise N"):
        HyperbolicRadon(TIME, OFFSET, SLOWNESS, N=16, q=8)


def test_auto_takes_the_butterfly_for_many_traces_and_few_cycles():
    time, offset, slowness = Axis(1000, 0, 0.004), Axis(3000, 0.6, 0.001), Axis(3000, 0.25, 0.00015)
    assert HyperbolicRadon(time, offset, slowness, fmax=8, tol=0.05).method == "butterfly"
    assert HyperbolicRadon(time, offset, slowness, fmax=80, tol=0.05).method == "stretch"


def test_the_stretch_grows_no_faster_than_the_record():
    geometry = Axis(60, 0.25, 0.05), Axis(200, 0.3, 0.0024)
    short, long = (HyperbolicRadon(Axis(n, 0, 0.004), *geometry, method="stretch") for n in (1000, 10000))
    assert sum(piece.nu.size for piece in long._sum._pieces) < 10 * sum(p.nu.size for p in short._sum._pieces)


@pytest.mark.parametrize("tol", [0.1, 0.01, 1e-4])
@pytest.mark.parametrize("start", [-0.1, 0, 0.3])
def test_passbands_of_few_cycles_meet_tol(tol, start, monkeypatch):
    monkeypatch.setattr(_pieces, "FEW_POINTS", 100)
    geometry = Axis(120, start, 0.004), OFFSET, SLOWNESS
    radon, data = HyperbolicRadon(*geometry, method="stretch", tol=tol, fmax=60), noise(31, 120)
    exact = HyperbolicRadon(*geometry, method="direct", tol=1e-5, fmax=60)
    assert misfit(exact.adjoint(data), radon.adjoint(data)) < tol
    assert dot_gap(radon) < 1e-7
