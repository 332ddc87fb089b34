"""What a reconstruction must achieve, on events whose every trace is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from support import decibels, misfit, noise

from .events import planes, random_live, ricker

BOTH = pytest.mark.parametrize("method", ["wiener", "pocs"])


def gain_in_gaps(clean, live, data=None, **options):
    filled = indri.qpocs((clean if data is None else data) * live[..., None], **options)
    dead = ~np.broadcast_to(live, clean.shape[:-1])
    return decibels(clean[dead], filled[dead])


@BOTH
@pytest.mark.parametrize(
    ("space", "components"), [((60,), 1), ((60,), 4), ((14, 20), 2), ((6, 7, 8), 1), ((5, 5, 6, 5), 1)]
)
def test_fills_two_to_five_dimensions(method, space, components):
    clean = planes(space, components, samples=200 if len(space) == 1 else 64)
    assert gain_in_gaps(clean, random_live(space), method=method) > 15


@BOTH
def test_live_traces_are_kept_and_masked_ones_ignored(method):
    clean, live = planes().astype(np.float32), random_live(60)
    spoilt = np.where(live[:, None], clean, 1e20)
    filled = indri.qpocs(spoilt, live, method=method)
    assert np.array_equal(filled[:, live], clean[:, live])
    assert misfit(indri.qpocs(clean * live[:, None], method=method), filled) < 1e-5
    assert (spoilt[:, ~live] > 1e19).all()


@pytest.mark.parametrize(("step", "least"), [(2, 20), (3, 15), (4, 12)])
def test_regular_decimation_of_aliased_events(step, least):
    assert gain_in_gaps(planes(dips=(2, 0.3, -1.5), samples=300), np.arange(60) % step == 0) > least


def test_every_other_line_of_a_volume():
    live = np.broadcast_to(np.arange(15)[:, None] % 2 == 0, (15, 16))
    assert gain_in_gaps(planes((15, 16), 1, dips=(2.5, 0.3, -2), samples=100), live) > 15


@pytest.mark.parametrize(("gap", "least"), [(slice(28, 52), 15), (slice(0, 8), 15), (slice(60, 80), 8)])
def test_wide_gaps_and_edges(gap, least):
    live = np.ones(80, bool)
    live[gap] = False
    assert gain_in_gaps(planes((80,)), live) > least


@pytest.mark.parametrize("bend", [0.06, -0.06])
def test_a_curved_event_crosses_a_gap(bend):
    x = np.arange(-20, 21)[:, None]
    clean = ricker(np.arange(200) - 100 - bend * x**2, 12)[None]
    assert gain_in_gaps(clean, np.abs(x[:, 0]) > 2) > 20


def test_a_trace_dead_in_one_component_takes_its_shots_strength():
    clean, live = planes() * (1 + 0.2 * noise(60, 1)), random_live((3, 60), 0.15)
    assert gain_in_gaps(clean, live) > gain_in_gaps(clean, live, joint=False) + 3


def test_one_components_own_gains_stay_out_of_the_others():
    clean, live = planes(components=2), np.stack([random_live(60, 0.2), np.ones(60, bool)])
    clean[1] *= 1 + 0.3 * noise(60, 1)
    assert gain_in_gaps(clean, live) > 25


def test_a_components_unit_does_not_matter():
    data, units = planes() * random_live(60)[:, None], np.array([1e9, 1, 1e-9])[:, None, None]
    assert misfit(indri.qpocs(data), indri.qpocs(data * units) / units) < 1e-3


@pytest.mark.parametrize("options", [{}, {"method": "pocs"}, {"packing": "time"}])
def test_traces_dead_in_one_component(options):
    assert gain_in_gaps(planes(), random_live((3, 60), 0.1), **options) > 15


@BOTH
def test_joint_wins_in_noise(method):
    clean, live = planes(), random_live(60)
    noisy = clean + 0.5 * clean.std() * noise(*clean.shape)
    options = {"percf": 10} if method == "pocs" else {}
    joint, alone = (gain_in_gaps(clean, live, noisy, joint=joint, **options) for joint in (True, False))
    assert joint > max(alone + 0.5, 8)


def test_unrelated_components_do_no_harm():
    clean, live = planes(components=1), random_live(60)
    others = [100 * noise(1, 60, 200), planes(components=1, dips=(-2, 1.5, 2))]
    together = indri.qpocs(np.concatenate([clean, *others]) * live[:, None])[:1]
    assert decibels(clean[:, ~live], together[:, ~live]) > gain_in_gaps(clean, live) - 0.5


def test_a_misfired_trace_stays_out_of_the_gap_beside_it():
    clean, live = planes(), np.ones(60, bool)
    live[30:33] = False
    spoilt = clean.copy()
    spoilt[:, 29] *= -1
    assert gain_in_gaps(clean, live, spoilt) > 9


@BOTH
def test_a_low_alpha_denoises(method):
    clean = planes()
    noisy = clean + clean.std() * noise(*clean.shape)
    options = {"alpha": 0.2, "percf": 4, "w": 0} if method == "pocs" else {"alpha": 0}
    assert decibels(clean, indri.qpocs(noisy, method=method, **options)) > 7


@BOTH
def test_joint_off_is_each_component_alone(method):
    data = planes((20,)) * random_live(20)[:, None]
    alone = [indri.qpocs(part, method=method) for part in data]
    assert misfit(alone, indri.qpocs(data, method=method, joint=False)) < 1e-6


@BOTH
def test_scale_and_threads_change_nothing(method):
    data = planes((30,)) * random_live(30)[:, None]
    with indri.use_threads(1):
        expected = indri.qpocs(data, method=method)
    with indri.use_threads(3):
        for scale in (1e-15, 1e15):
            assert misfit(expected, indri.qpocs(data * scale, method=method) / scale) < 1e-3


@pytest.mark.parametrize("option", [{"niter": 100}, {"alpha": 1}, {"percf": 1}, {"mode": "garrote"}])
def test_a_pocs_option_selects_pocs(option):
    data = planes((12,), samples=40) * random_live(12)[:, None]
    assert np.array_equal(indri.qpocs(data, **option), indri.qpocs(data, method="pocs"))


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@given(
    shape=st.lists(st.integers(1, 6), min_size=2, max_size=4),
    components=st.integers(1, 4),
    missing=st.sampled_from([0, 0.3, 0.9, 1]),
    constant=st.booleans(),
    w=st.sampled_from([None, 0, 1, 3]),
    options=st.sampled_from(
        [{}, {"method": "wiener", "pad": 1}, {"niter": 3, "schedule": "data"}, {"niter": 1, "mu": (0, 1, 0)}]
    ),
)
def test_any_small_gather(shape, components, missing, constant, w, options):
    data = np.ones((components, *shape), np.float32) if constant else noise(components, *shape)
    live = random_live(data.shape[:-1], missing)
    filled = indri.qpocs(data, live, w=w, **options)
    assert filled.dtype == np.float32 and filled.shape == data.shape
    assert np.array_equal(filled[live], data[live])
    assert np.abs(filled).max() <= 3 * np.abs(data).max()


def test_a_constant_record_is_continued():
    assert gain_in_gaps(np.ones((1, 30, 50)), random_live(30)) > 25


@pytest.mark.parametrize("joint", [True, False])
def test_an_empty_component_stays_empty_with_a_warning(joint):
    data = planes((20,))
    data[1] = 0
    with pytest.warns(indri.IndriWarning, match="20 of 60 traces stay empty"):
        assert not indri.qpocs(data, joint=joint)[1].any()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "magic"}, "method=magic"),
        ({"method": "wiener", "percf": 2}, "percf= has no meaning"),
        ({"packing": "spectral", "mu": (1, 0, 0)}, "mu= has no meaning"),
        ({"mu": (0, 0, 0)}, "no direction"),
        ({"niter": 0}, "niter=0"),
        ({"niter": 10**9}, "niter="),
        ({"alpha": 0}, "alpha=0"),
        ({"alpha": np.nan}, "alpha=nan"),
        ({"perci": 5, "percf": 10}, "percf=10"),
        ({"percf": 0}, "exponential"),
        ({"schedule": ""}, "schedule="),
        ({"pad": 0.5}, "pad=0.5"),
        ({"w": (8, 8, 8)}, "3 values for 2 axes"),
        ({"w": 8, "overlap": 8}, "overlap=8"),
        ({"mask": np.ones(19)}, "mask has shape"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(indri.IndriError, match=cause):
        indri.qpocs(planes((20,)) * random_live(20)[:, None], **options)


def test_absurd_sizes_are_refused():
    with pytest.raises(indri.IndriError, match="5 spatial axes"):
        indri.qpocs(np.ones((5,) * 6))
    with pytest.raises(indri.IndriError, match="too large"):
        indri.qpocs(noise(6, 6, 6, 6, 32), random_live((6,) * 4), w=0, pad=16)


def test_ocean_bottom_gather(field):
    import segyio

    def traces(name):
        with segyio.open(field / f"{name}.segy", ignore_geometry=True) as file:
            return file.trace.raw[:][:, 160:1184]

    clean = np.array([traces(name) for name in ("Z", "H1", "H2")])
    assert decibels(clean, indri.qpocs(clean, random_live(176))) > 12


def test_thresholding_tells_that_it_cannot_undo_decimation():
    with pytest.warns(indri.IndriWarning, match="too regular for thresholding"):
        indri.qpocs(planes((20,)) * (np.arange(20) % 2)[:, None], niter=3)
