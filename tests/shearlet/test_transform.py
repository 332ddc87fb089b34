import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import aslinearoperator, lsqr

import indri
from indri import IndriError, ShearletFrame, inverse_shearlet_transform, shearlet_transform
from indri.shearlet._wedges import build_scales, filter_scales
from support import misfit, noise


def defined_window(band, nx, nt, nscale):
    """Hauser and Steidl's formulas as printed, on a centred grid of odd sizes."""

    def v(x):
        return np.polyval([-20, 70, -84, 35, 0, 0, 0, 0], np.clip(x, 0, 1)).clip(0, 1)

    def b(w):
        return np.where(w < 2, np.sin(np.pi / 2 * v(w - 1)), np.cos(np.pi / 2 * v(w / 2 - 1)))

    def in_cone(along, across):
        radius = abs(along) / 4**band.scale
        slope = across / np.where(along == 0, 1, along)
        return np.hypot(b(radius), b(2 * radius)) * np.sqrt(v(1 - abs(2**band.scale * slope + band.shear)))

    k, f = 2 ** (2 * nscale - 1) * np.mgrid[-1 : 1 : nx * 1j, -1 : 1 : nt * 1j]
    if band.cone == "low":
        return np.cos(np.pi / 2 * v(2 * np.maximum(abs(k), abs(f)) - 1))
    time, space = in_cone(f, k), in_cone(k, f)
    return {"time": time, "space": space, "seam": np.where(abs(f) >= abs(k), time, space)}[band.cone]


def test_windows_are_the_published_ones():
    frame = ShearletFrame((65, 91))
    for index, band in enumerate(frame.bands):
        assert np.allclose(frame.window(index), defined_window(band, 65, 91, 3), atol=1e-5), band


@pytest.mark.parametrize("shape", [(16, 20), (15, 20), (16, 21), (17, 19)])
def test_coefficients_are_the_panel_filtered_by_each_window(shape):
    frame, panel = ShearletFrame(shape), noise(*shape)
    windows = np.fft.ifftshift([frame.window(band) for band in range(13)], axes=(1, 2))
    assert misfit(np.fft.ifft2(windows * np.fft.fft2(panel)), frame.forward(panel)) < 1e-6


@given(st.integers(1, 40), st.integers(1, 70), st.none() | st.integers(1, 4))
def test_any_shape_keeps_its_energy_and_comes_back(nx, nt, nscale):
    panel = noise(nx, nt)
    bands = shearlet_transform(panel, nscale=nscale)
    assert np.linalg.norm(bands) == pytest.approx(np.linalg.norm(panel), rel=1e-5)
    assert misfit(panel, inverse_shearlet_transform(bands)) < 1e-6


@pytest.mark.parametrize(("side", "count"), [(1, 5), (15, 5), (16, 13), (63, 13), (64, 29), (256, 61)])
def test_the_longest_side_sets_the_bands(side, count):
    assert shearlet_transform(np.ones((1, side))).shape == (count, 1, side)


def test_a_dipping_event_falls_in_its_shear():
    x, t = np.ogrid[:64, :64]
    bands = shearlet_transform(np.cos(2 * np.pi * 24 / 64 * (t - x / 2)))
    assert ShearletFrame((64, 64)).bands[np.square(bands).sum((1, 2)).argmax()] == (2, "time", 2)


def test_the_frame_is_a_scipy_operator():
    operator = aslinearoperator(ShearletFrame((12, 18)))
    panel, bands = noise(operator.shape[1]), noise(operator.shape[0], seed=1)
    assert (operator @ panel) @ bands == pytest.approx(panel @ (operator.H @ bands), rel=1e-4)
    assert misfit(panel, lsqr(operator, operator @ panel)[0]) < 1e-5


@pytest.mark.parametrize("unit", [1e-15, 1e15])
def test_stacks_units_and_threads_change_nothing(unit):
    panels = noise(2, 3, 10, 33)
    with indri.use_threads(3):
        bands = shearlet_transform(panels * unit)
    with indri.use_threads(1):
        assert misfit(shearlet_transform(panels[1, 2]), bands[1, 2] / unit) < 1e-6
    assert misfit(panels, inverse_shearlet_transform(bands) / unit) < 1e-6


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: shearlet_transform(noise(4, 4), nscale=0), "nscale=0"),
        (lambda: shearlet_transform([[1, np.nan]]), "nan"),
        (lambda: inverse_shearlet_transform(noise(6, 4, 4)), "not 6"),
        (lambda: inverse_shearlet_transform(noise(5, 4)), "band, x, t"),
        (lambda: ShearletFrame((4, 5)).forward(noise(5, 4)), "last axes"),
        (lambda: ShearletFrame((0, 5)), "shape"),
        (lambda: ShearletFrame((10**6, 10**6)), "GB"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(IndriError, match=words):
        call()


@given(
    st.integers(25, 90),
    st.integers(17, 200),
    st.sampled_from([1 / 64, 0.09, 0.25]),
    st.sampled_from([(0.18, 32), (0.5, 10)]),
)
def test_the_denoising_frames_are_parseval(nx, nt, dominant, frame):
    panel = noise(nx, nt)
    scales = build_scales(nx, nt, dominant, *frame)
    assert misfit(panel, filter_scales(scales, panel[None], lambda _, panels: panels)[0]) < 1e-5
