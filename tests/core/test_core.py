import numpy as np
import pytest
import scipy.fft
import scipy.ndimage
import threadpoolctl
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri._core.arrays import as_floats, fast_length, live_traces, percentiles
from indri._core.patches import Patches, overlap_add, sine_windows
from indri._core.threads import parallel_map, shared_plan, thread_count
from indri._core.traces import refined_peak, window_sums
from support import noise

axis = st.tuples(st.integers(1, 30), st.integers(0, 35), st.floats(0, 0.99))


@given(st.lists(axis, min_size=1, max_size=2), st.sampled_from(["linear", "cosine"]))
def test_windows_merge_to_what_was_split(axes, taper):
    shape, sizes, shares = zip(*axes, strict=True)
    patches = Patches(shape, sizes, [int(n * share) for n, share in zip(sizes, shares, strict=True)], taper)
    data = noise(2, *shape)
    assert np.allclose(patches.merge([data[:, *window] for window in patches.windows()]), data, atol=1e-5)


@given(st.integers(1, 10**6))
def test_fast_lengths_are_scipys(length):
    assert fast_length(length) == scipy.fft.next_fast_len(length, real=True)


def test_nested_maps_share_one_budget():
    with indri.use_threads(4):
        assert parallel_map(lambda item: (item, thread_count()), "ab") == [("a", 2), ("b", 2)]


def test_a_failure_on_a_thread_reaches_the_caller():
    with indri.use_threads(2), pytest.raises(ZeroDivisionError):
        parallel_map(lambda item: 1 / item, [3, 2, 1, 0])


def test_threads_build_a_plan_once():
    built = []
    plan = shared_plan(2)(lambda size: built.append(size) or np.linalg.qr(noise(size, size)))
    with indri.use_threads(4):
        plans = parallel_map(plan, [200] * 8)
    assert built == [200] and all(other is plans[0] for other in plans)


@pytest.mark.parametrize("data", [[1j], ["a"], [], [1, np.nan], [1e300]])
def test_arrays_that_are_no_samples_are_refused(data):
    with pytest.raises(indri.IndriError):
        as_floats(data)


def test_dead_traces_come_from_the_mask_or_the_zeros():
    gather = np.ones((2, 3, 4), np.float32)
    gather[1, 2] = 0
    assert live_traces(gather, None).tolist() == [[1, 1, 1], [1, 1, 0]]
    assert live_traces(gather, [[0], [2], [1]]).tolist() == [[0, 1, 1]] * 2


@pytest.mark.parametrize("name", indri.__all__)
def test_every_public_name_exists_and_is_documented(name):
    assert getattr(indri, name).__doc__


@given(st.integers(1, 40), st.integers(1, 12))
def test_sine_windows_add_up_to_the_traces(nt, hop):
    traces = noise(2, 3, nt)
    assert np.allclose(overlap_add(sine_windows(traces, hop), nt), traces, atol=1e-5)


@given(st.integers(0, 12), st.integers(-3, 2))
def test_window_sums_are_a_box_filter(reach, axis):
    values = noise(1, 5, 9)
    expected = scipy.ndimage.convolve1d(values, np.ones(2 * reach + 1), axis, mode="constant")
    assert np.allclose(window_sums(values, reach, axis), expected, atol=1e-5)


@given(st.floats(1, 7))
def test_the_peak_of_a_parabola_is_found_exactly(top):
    assert refined_peak(-((np.arange(9) - top) ** 2)) == pytest.approx(top)


def test_blas_has_one_thread_inside_a_map_and_its_own_again_after(monkeypatch):
    def blas_threads(item=None):
        return min(
            pool["num_threads"] for pool in threadpoolctl.threadpool_info() if pool["user_api"] == "blas"
        )

    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    with threadpoolctl.threadpool_limits(2, "blas"):
        before = blas_threads()
        assert parallel_map(blas_threads, range(2)) == [1, 1]
        assert blas_threads() == before


def test_a_line_of_multicomponent_gathers_is_not_taken_as_scalar_in_silence():
    with pytest.warns(indri.IndriWarning, match="one gather a call"):
        indri.qft(noise(6, 3, 5, 8))


def test_a_step_given_for_an_axis_is_refused():
    with pytest.raises(indri.IndriError, match="Axis"):
        indri.qvscan(noise(5, 50), 0.004, indri.Axis(5, 0, 25), indri.Axis(3, 1500, 100))


@pytest.mark.parametrize("count", [1, 2, 7, 100])
def test_percentiles_are_numpys(count):
    values, percents = np.random.default_rng(count).normal(size=(count, 1)), (0, 16, 50, 99, 100)
    assert percentiles(values, *percents) == pytest.approx(np.percentile(values, percents))
