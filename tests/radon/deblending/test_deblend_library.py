import numpy as np
import pytest

from indri import Axis, IndriError, IndriWarning, radon_deblend
from support import decibels, misfit, noise

from ..gathers import MULTIPLES, OFFSET, PRIMARIES, SLOWNESS, TIME, hyperbolas
from .blends import two_sources

AXES = TIME, OFFSET, SLOWNESS


def test_blending_delays_by_parts_of_a_sample():
    sources, delay, blend = two_sources()
    assert misfit(blend, radon_deblend(sources, TIME, None, None, delay, blend=True)) < 0.02


def test_two_sources_are_separated_and_blend_back():
    sources, delay, blend = two_sources()
    separated = radon_deblend(blend, *AXES, delay)
    assert min(map(decibels, sources, separated)) > 22
    assert misfit(blend, radon_deblend(separated, TIME, None, None, delay, blend=True)) < 0.005


def test_three_sources_with_their_own_offsets_are_separated():
    offset = OFFSET.coordinates + np.array([[0], [-1.56], [0.1]])
    delay = np.random.default_rng(0).uniform(-0.15, 0.15, offset.shape)
    events = PRIMARIES, MULTIPLES, PRIMARIES[:2]
    blend = sum(map(hyperbolas, events, offset, delay))
    separated = radon_deblend(blend, TIME, offset, SLOWNESS, delay, niter=40)
    assert min(map(decibels, map(hyperbolas, events, offset), separated)) > 15


def test_sources_without_dither_are_reported():
    with pytest.warns(IndriWarning, match="cannot be told apart"):
        radon_deblend(hyperbolas(), *AXES, np.zeros((2, OFFSET.n)), niter=1)


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@pytest.mark.parametrize("shape", [(1, 1), (1, 33), (2, 2), (3, 5, 7)])
@pytest.mark.parametrize("fill", [np.zeros, np.ones, lambda shape: noise(*shape)])
@pytest.mark.parametrize("scan", [None, Axis(3, 0.3, 0.2)])
def test_any_small_record_gives_finite_sources(shape, fill, scan):
    data, (nx, nt) = fill(shape), shape[-2:]
    axes = Axis(nt, 0, 0.008), Axis(nx, 0.01, 0.01), scan
    sources = radon_deblend(data, *axes, 0.002 * noise(2, nx), niter=6)
    assert sources.shape == (2, *shape) and np.isfinite(sources).all()
    assert sources[-1].any() == data.any()


@pytest.mark.parametrize(
    ("delay", "words"),
    [(np.zeros(40), "two or more"), (np.zeros((2, 39)), "offset has shape"), (np.full((2, 40), 200), "unit")],
)
def test_bad_delays_are_refused(delay, words):
    with pytest.raises(IndriError, match=words):
        radon_deblend(hyperbolas(), *AXES, delay)
