import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import hilbert

import indri
from indri import Axis, IndriError
from support import misfit, noise

TYPES = ("semblance", "matched", "covariance", "combined")
TIME, OFFSET, SCAN = Axis(300, 0, 0.004), Axis(36, 0, 40), Axis(41, 1500, 25)


def gather(**options):
    return indri.synth(**{"nt": 300, "nx": 36, "dx": 40, "t": [0.7], "v": [2000], "nc": 3} | options)


def along_hyperbola(time, offsets, velocity, stretch):
    """The (x, tau) traveltimes, and which of them count."""
    t = np.hypot(time.coordinates, offsets[:, None] / velocity)
    kept = (time.coordinates >= stretch * t) & (t <= time.coordinates[-1])
    return t, kept


def smooth_traces(components, nx, seed):
    """Random traces as a function of (x, t) times, so that the definitions need no interpolation."""
    phases = np.random.default_rng(seed).uniform(0, 7, (12, components, nx, 1))
    phases[::2] = phases[::2, :, :1]
    return lambda t: np.sin(2 * np.pi * np.linspace(4, 30, 12)[:, None, None, None] * t + phases).sum(axis=0)


def rounded(t, time):
    return time.o + np.round((t - time.o) * 4 / time.d) * time.d / 4


def complex_form(parts):
    """The 2G x 2T complex matrix of a G x T quaternion one, packed as the programs pack components."""
    q = np.zeros((4, *parts.shape[1:]))
    q[{1: [0], 2: [1, 2], 3: [1, 2, 3], 4: [0, 1, 2, 3]}[len(parts)]] = parts
    a, b = q[0] + 1j * q[1], q[2] + 1j * q[3]
    return np.block([[a, b], [-b.conj(), a.conj()]])


@pytest.mark.parametrize("components", [1, 2, 3, 4])
@pytest.mark.parametrize("nb", [0, 3, 5])
def test_semblance_is_its_definition(components, nb):
    time, offsets = Axis(200, 0.2, 0.004), np.random.default_rng(1).uniform(-900, 900, 21)
    traces = smooth_traces(components, 21, 0)
    panel = indri.qvscan(traces(time.coordinates), time, offsets, [1490, 2310], nb=nb, str=0.6, eps=0)
    for row, velocity in zip(panel, [1490, 2310], strict=True):
        t, kept = along_hyperbola(time, offsets, velocity, 0.6)
        moved, window = traces(rounded(t, time)) * kept, np.ones(2 * nb + 1)
        stack = (moved.sum(axis=1) ** 2).sum(axis=0) / kept.sum(axis=0).clip(6)
        above, below = (np.convolve(part, window, "same") for part in (stack, (moved**2).sum(axis=(0, 1))))
        assert np.abs(row[15:130] - above[15:130] / below[15:130]).max() < 5e-3


@pytest.mark.parametrize("components", [1, 2, 3, 4])
@pytest.mark.parametrize("balance", [False, True])
def test_covariance_has_the_eigenvalues_of_the_complex_form(components, balance):
    time, offsets = Axis(200, 0, 0.004), np.arange(15) * 50.0
    traces = smooth_traces(components, 15, 2)
    options = {"type": "covariance", "groups": 5, "nb": 12, "eps": 0, "balance": balance}
    (row,) = indri.qvscan(traces(time.coordinates), time, offsets, [2130], **options)
    (plain,) = indri.qvscan(
        traces(time.coordinates), time, offsets, [2130], **options | {"type": "eigenvalue"}
    )
    t, _ = along_hyperbola(time, offsets, 2130, 0.5)
    moved = traces(rounded(t, time)).reshape(components, 5, 3, -1)
    for tau in range(70, 150, 7):
        window = moved[..., tau - 12 : tau + 13]
        stacks = complex_form(window.sum(axis=2) / np.sqrt(3))
        matrix = stacks @ stacks.conj().T
        if balance:
            matrix += np.diag(np.tile(window.var(axis=2, ddof=1).sum(axis=(0, 2)), 2))
            matrix /= np.sqrt(np.outer(matrix.diagonal(), matrix.diagonal()))
        values = np.linalg.eigvalsh(matrix)[::2]
        spread = np.log(values.mean()) - np.log(values).mean()
        assert row[tau] == pytest.approx((values[-1] / values[:-1].mean() - 1) * spread, rel=0.02)
        assert plain[tau] == pytest.approx(values[-1] / values[:-1].mean() - 1, rel=0.02)


@pytest.mark.parametrize("components", [1, 3])
def test_correlation_is_its_definition(components):
    time, offsets, lags = Axis(250, 0, 0.004), np.arange(15) * 50.0, 0.004 * np.arange(-40, 41)
    traces, phase = smooth_traces(components, 15, 3), (np.pi * 20 * lags) ** 2
    wavelet = hilbert((1 - 2 * phase) * np.exp(-phase))
    (row,) = indri.qvscan(
        traces(time.coordinates), time, offsets, [2130], type="correlation", f=20, nb=12, eps=0
    )
    for tau in range(80, 170, 9):
        window = traces(np.hypot(0.004 * tau, offsets / 2130)[:, None] + lags)
        rho = window @ wavelet.conj() / np.linalg.norm(window[..., 28:53], axis=(0, 2))
        expected = np.linalg.norm(rho.sum(axis=1)) / np.linalg.norm(rho, axis=0).sum()
        assert row[tau] == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("kind", [*TYPES, "correlation", "eigenvalue"])
@pytest.mark.parametrize("components", [1, 2, 3, 4])
def test_the_peak_is_at_the_event(kind, components):
    data = gather(nc=components)
    panel = indri.qvscan(data + 0.2 * noise(*data.shape), TIME, OFFSET, SCAN, type=kind)
    row, sample = np.unravel_index(panel.argmax(), panel.shape)
    assert abs(SCAN.coordinates[row] - 2000) <= 25 and abs(sample - 175) <= 4


def test_combined_is_the_product():
    data = gather() + 0.3 * noise(3, 36, 300)
    matched, covariance, combined = (indri.qvscan(data, TIME, OFFSET, SCAN, type=kind) for kind in TYPES[1:])
    assert misfit(matched * covariance, combined) < 1e-6


@pytest.mark.parametrize("f", [None, 25])
def test_the_matched_filter_stands_more_white_noise(f):
    data = gather() + 0.5 * noise(3, 36, 300)
    plain, matched = (indri.qvscan(data, TIME, OFFSET, SCAN, type=kind, f=f)[20, 175] for kind in TYPES[:2])
    assert matched > 1.3 * plain


def test_covariance_finds_an_event_whose_direction_turns_with_offset():
    angle = np.linspace(0, 2 * np.pi, 36)[:, None]
    data = gather(nc=1) * np.array([np.cos(angle), np.sin(angle)]) + 0.1 * noise(2, 36, 300)
    plain, covariance = (indri.qvscan(data, TIME, OFFSET, SCAN, type=kind)[:, 175] for kind in TYPES[::2])
    assert plain[20] < 0.05 and covariance.argmax() == 20


def test_one_loud_group_is_no_event():
    data = 0.05 * noise(3, 36, 300)
    data[:, :6] += gather()[:, :6]
    loud, true = (
        indri.qvscan(traces, TIME, OFFSET, SCAN, type="covariance").max()
        for traces in (data, data + gather())
    )
    assert loud < true / 100


@pytest.mark.parametrize("kind", TYPES)
def test_split_shear_waves_both_focus(kind):
    data = gather(t=[0.6, 0.8], v=[2000, 1800], nc=2, pol=[0.8, 0.6, -0.6, 0.8]) + 0.1 * noise(2, 36, 300)
    panel = indri.qvscan(data, TIME, OFFSET, SCAN, type=kind)
    assert list(SCAN.coordinates[panel[:, [150, 200]].argmax(axis=0)]) == [2000, 1800]


@pytest.mark.parametrize("kind", TYPES)
def test_turning_the_sensors_or_scaling_changes_nothing(kind):
    data = gather() + 0.3 * noise(3, 36, 300)
    turn = np.linalg.qr(noise(3, 3))[0]
    turned = np.einsum("ij,jxt->ixt", turn * np.linalg.det(turn), data)
    panel = indri.qvscan(data, TIME, OFFSET, SCAN, type=kind)
    for scale in (1e-15, 1e15):
        assert misfit(panel, indri.qvscan(turned * scale, TIME, OFFSET, SCAN, type=kind)) < 1e-3


@pytest.mark.parametrize("kind", TYPES)
def test_masked_traces_are_as_if_absent(kind):
    data, live = gather() + 0.3 * noise(3, 36, 300), np.arange(36) % 3 != 1
    without = indri.qvscan(data[:, live], TIME, OFFSET.coordinates[live], SCAN, type=kind)
    zeroed = indri.qvscan(data * live[:, None], TIME, OFFSET, SCAN, type=kind)
    data[:, ~live] = 1e9
    assert misfit(without, zeroed) < 1e-3
    assert misfit(without, indri.qvscan(data, TIME, OFFSET, SCAN, type=kind, mask=live)) < 1e-3


def test_a_dead_component_of_some_traces_does_not_lower_semblance():
    data = gather(pol=[1, 1, 1])
    whole = indri.qvscan(data, TIME, OFFSET, SCAN)[20, 175]
    data[1, ::2] = 0
    assert indri.qvscan(data, TIME, OFFSET, SCAN)[20, 175] == pytest.approx(whole, rel=0.005)


@pytest.mark.parametrize("kind", TYPES)
def test_gathers_and_lone_components_are_scanned_apart(kind):
    time, line = Axis(80, 0, 0.01), noise(2, 5, 36, 80) * np.array([1, 1e-9, 1e9, 0, 1])[:, None, None]
    together, apart = (
        indri.qvscan(line, time, OFFSET, SCAN, type=kind, joint=joint) for joint in (True, False)
    )
    with indri.use_threads(1):
        assert (
            misfit([indri.qvscan(line[:, i], time, OFFSET, SCAN, type=kind) for i in range(5)], together)
            < 1e-4
        )
        assert misfit(indri.qvscan(line[1, 1], time, OFFSET, SCAN, type=kind), apart[1, 1]) < 1e-4


@given(
    st.sampled_from(TYPES), st.integers(1, 4), st.integers(1, 9), st.integers(1, 70), st.integers(0, 80),
    st.sampled_from([-0.1, 0, 0.3]), st.sampled_from([0, 1]), st.sampled_from([0, 1]), st.booleans(),
    st.sampled_from([0, 0.5]),
)  # fmt: skip
def test_any_small_gather_gives_values_in_range(kind, nc, nx, nt, nb, t0, random, constant, balance, stretch):
    data, time = random * noise(nc, nx, nt) + constant, Axis(nt, t0, 0.01)
    options = {"type": kind, "nb": nb, "balance": balance, "eps": 0, "str": stretch}
    panel = indri.qvscan(data, time, Axis(nx, 0, 20), [1500, 2000, 1e30], **options)
    assert panel.shape == (3, nt) and panel.dtype == np.float32
    assert panel.min() >= 0 and panel.max() <= (1.0001 if kind in TYPES[:2] else 1e8)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"velocity": Axis(40, 1.5, 0.025)}, "km"),
        ({"offset": Axis(36, 0, 0.04)}, "km"),
        ({"velocity": [0, 2000]}, "velocity=0"),
        ({"offset": Axis(35, 0, 40)}, "36 traces"),
        ({"mask": np.ones(35)}, "mask has shape"),
        ({"type": "music"}, "not known"),
        ({"f": 200}, "f=200"),
        ({"str": 1}, "str=1"),
        ({"velocity": Axis(4_000_000, 1500, 0.001), "type": "covariance", "groups": 32}, "MB"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(IndriError, match=words):
        indri.qvscan(**{"data": gather(), "time": TIME, "offset": OFFSET, "velocity": SCAN} | change)


@pytest.mark.parametrize(("kind", "components"), [("semblance", 1), ("matched", 3), ("covariance", 2)])
@pytest.mark.parametrize("count", [2, 7, 21])
def test_gathers_scanned_together_are_as_each_alone(kind, components, count):
    """Two alternating split spreads, an odd one, dead traces with wild offsets, and a dead gather."""
    chance, time = np.random.default_rng(count), Axis(90, 0, 0.004)
    offsets = 40.0 * np.arange(-5, 8) + 20 * (np.arange(count)[:, None] % 2)
    offsets[-1] = chance.uniform(-300, 300, 13)
    live = chance.random((count, 13)) > 0.2
    live[count // 3] = False
    data, offsets = noise(components, count, 13, 90) * live[..., None], np.where(live, offsets, 777)
    together = indri.qvscan(data, time, offsets, SCAN, type=kind)
    for number, panel in enumerate(together):
        alone = indri.qvscan(data[:, number], time, offsets[number], SCAN, type=kind)
        assert np.abs(panel - alone).max() <= 1e-3 * alone.max()
    assert together.any(axis=(1, 2)).sum() == count - 1


def test_traces_too_long_for_short_indices_are_scanned_alike():
    data = gather(nc=1)
    long = np.pad(data, [(0, 0), (0, 2500)])
    short, whole = (indri.qvscan(d, Axis(d.shape[1], 0, 0.004), OFFSET, SCAN, agc=0) for d in (data, long))
    assert misfit(short[:, :150], whole[:, :150]) < 1e-4
