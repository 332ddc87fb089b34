import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import indri
from indri import IndriError, shearlet_denoise
from indri.shearlet._gains import _solved
from indri.shearlet._noise import NoiseLevel
from indri.shearlet._volume_filters import VolumeFilters
from support import decibels, misfit, noise, refusal, run


def wavelets(ny, nx, nt=120):
    """A dipping plane, an aliased one and a dome, as (event, y, x, t)."""
    y, x, t = np.ogrid[:ny, :nx, :nt]
    times = 25 + 0.5 * x + 0.8 * y, 10 + 3 * x - y, np.sqrt(80**2 + 4 * (x - 9) ** 2 + 6 * y**2)
    phases = np.array([(np.pi * 0.1 * (t - time)) ** 2 for time in times])
    events = (1 - 2 * phases) * np.exp(-phases)
    return events / events.sum(0).std()


POLARISATIONS = np.array([[1, 0.5, 0.6], [0.7, -1, 0.5], [0.3, 0.6, -1]])
CUBE = wavelets(16, 24).sum(0)
NOISY = CUBE + noise(*CUBE.shape)
VECTOR = np.tensordot(POLARISATIONS, wavelets(1, 48)[:, 0], 1)
NOISY_VECTOR = VECTOR + noise(*VECTOR.shape)


def test_a_volume_beats_its_panels():
    whole, by_panel = (decibels(CUBE, shearlet_denoise(NOISY, volume=volume)) for volume in (True, False))
    assert whole > by_panel + 2.5
    assert decibels(CUBE, shearlet_denoise(CUBE, volume=True)) > 30


def test_the_windows_of_a_volume_are_a_tight_frame():
    volume = noise(1, 5, 23, 37)
    filters = VolumeFilters(volume.shape[1:], 0.1)
    same = filters._filtered(volume, 0, [NoiseLevel.white(1, 3)], (12, 4), lambda windows, _: windows)
    assert misfit(volume, same) < 1e-5


def test_empty_cells_stay_empty_and_are_not_taken_for_noise():
    live = np.random.default_rng(0).random((16, 24, 1)) > 0.4
    result = shearlet_denoise(NOISY * live, volume=True)
    assert not (result * ~live).any() and decibels(CUBE * live, result) > 11


def test_tiles_leave_no_seam():
    y, x, t = np.ogrid[:6, :70, :60]
    wave = np.cos(2 * np.pi * 0.09 * (t - 0.7 * x + y))
    result = shearlet_denoise(wave + 0.5 * noise(6, 70, 60), volume=True)
    kept = (result * wave).sum((0, 2)) / (wave**2).sum((0, 2))
    assert np.allclose(kept[3:-3], 1, atol=0.08) and np.allclose(kept, 1, atol=0.15)


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@settings(max_examples=40)
@given(st.tuples(st.integers(1, 3), st.integers(1, 7), st.integers(1, 9), st.integers(1, 30)), st.booleans())
def test_tiny_gathers_gain_no_energy(shape, volume):
    gather = noise(*shape[1:]) + 0.3 * noise(*shape)
    result = shearlet_denoise(gather, volume=volume)
    assert result.shape == shape and np.linalg.norm(result) <= 1.01 * np.linalg.norm(gather)


def test_components_gain_from_each_other_in_any_units():
    joint, alone = (shearlet_denoise(NOISY_VECTOR, joint=joint) for joint in (True, False))
    assert decibels(VECTOR, joint) > decibels(VECTOR, alone) + 0.7
    units = np.array([2.0**-40, 1, 2.0**40])[:, None, None]
    assert misfit(joint, shearlet_denoise(NOISY_VECTOR * units) / units) < 1e-5


def test_components_of_a_volume_gain_too():
    clean = np.tensordot(POLARISATIONS, wavelets(10, 16), 1)
    noisy = clean + noise(*clean.shape)
    joint, alone = (decibels(clean, shearlet_denoise(noisy, volume=True, joint=on)) for on in (True, False))
    assert joint > alone + 0.5


def test_unrelated_and_dead_panels_come_out_as_if_alone():
    stack = np.array([VECTOR[0], VECTOR[1, ::-1, ::-1], 0 * VECTOR[0], 0 * VECTOR[0]])
    stack[:3] += noise(3, 48, 120)
    assert np.array_equal(shearlet_denoise(stack), [shearlet_denoise(panel) for panel in stack])


def test_panels_that_share_their_noise_come_out_no_worse():
    twice = shearlet_denoise(NOISY_VECTOR[[0, 0]])
    assert decibels(VECTOR[0], twice[1]) > decibels(VECTOR[0], shearlet_denoise(NOISY_VECTOR[0])) - 0.2


def test_elimination_agrees_with_lapack():
    real, imaginary = noise(2, 5, 4, 7)
    factors = real + 1j * imaginary
    matrices, right = factors[..., :6] @ factors[..., :6].conj().swapaxes(1, 2), factors[..., 6]
    lower = [[matrices[:, i, j].copy() for j in range(i + 1)] for i in range(4)]
    expected = np.linalg.solve(matrices, right[..., None])[..., 0]
    assert np.allclose(_solved(lower, right.T.copy()).T, expected, atol=1e-4)


@pytest.mark.parametrize(("words", "joint"), [("", True), ("joint=n", False), ("caxis=0", False)])
def test_the_program_finds_the_components(words, joint):
    result = run(f"sfshearlet_denoise {words}", NOISY_VECTOR).data
    assert misfit(shearlet_denoise(NOISY_VECTOR, joint=joint), result) < 1e-5


def test_components_behind_the_shots_are_joined_shot_by_shot():
    line = np.repeat(NOISY_VECTOR[:, None], 5, axis=1)
    assert misfit(shearlet_denoise(NOISY_VECTOR), run("sfshearlet_denoise", line).data[:, 3]) < 1e-5


def test_three_lines_of_a_volume_are_no_components():
    result = run("sfshearlet_denoise volume=y noise=removed.rsf", NOISY[:3]).data
    assert misfit(shearlet_denoise(NOISY[:3], volume=True), result) < 1e-5
    assert np.allclose(result + indri.rsf.read("removed.rsf").data, NOISY[:3], atol=1e-5)


def test_a_volume_beyond_memory_goes_in_blocks():
    whole, blocks = (run(f"sfshearlet_denoise volume=y {words}", NOISY).data for words in ("", "block=16,12"))
    assert misfit(whole, blocks) > 0 and decibels(CUBE, blocks) > decibels(CUBE, whole) - 1.5


@pytest.mark.parametrize(
    ("words", "shape", "expected"),
    [
        ("volume=y", (8, 8), "axes 2 and 3"),
        ("volume=y caxis=3", (3, 8, 8), "axis 4"),
        ("volume=y perc=20", (8, 8, 8), "one of them"),
        ("volume=y block=4 noise=removed.rsf", (8, 8, 8), "subtract"),
        ("block=4", (8, 8, 8), "volume=y"),
        ("caxis=3", (8, 8, 8), "cannot hold the components"),
    ],
)
def test_refusals(words, shape, expected):
    assert expected in refusal(f"sfshearlet_denoise {words}", noise(*shape))


def test_a_panel_is_no_volume():
    with pytest.raises(IndriError, match="two axes"):
        shearlet_denoise(NOISY[0], volume=True)
