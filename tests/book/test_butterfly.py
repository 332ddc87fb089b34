import numpy as np

from building import build
from butterfly.kernel import interpolation
from butterfly.velocity import earth
from indri import rsf
from support import misfit


def test_the_kernel_of_figure_1_has_low_rank_and_converges():
    x, k = np.meshgrid(*[np.linspace(0, 3, 100)] * 2, indexing="ij")
    exact = np.exp(2j * np.pi * np.sqrt(x**2 + k**2))
    for q, low, high in ((4, 0.2, 0.3), (6, 0.05, 0.1), (9, 0.005, 0.02)):
        kernel = interpolation.interpolated(q)
        assert np.linalg.matrix_rank(kernel) == q
        assert low < misfit(exact, kernel) < high


def test_the_panel_of_figure_5_is_the_plain_sum_and_peaks_at_the_true_slownesses():
    folder = build("butterfly/velocity", "long-panel.rsf")
    gather, panel = rsf.read(folder / "long.rsf"), rsf.read(folder / "long-panel.rsf")
    time, offset = (axis.coordinates for axis in gather.axes)
    slowness = panel.axes[1].coordinates
    summed = sum(
        np.interp(np.hypot(time, slowness[::16, None] * h), time, trace, right=0)
        for h, trace in zip(offset, gather.data, strict=True)
    )
    assert misfit(summed, panel.data[::16]) < 0.05
    rows = np.rint(earth.times(512, 0.004) / 0.004).astype(int)
    np.testing.assert_allclose(1 / slowness[panel.data[:, rows].argmax(axis=0)], earth.VELOCITIES, rtol=0.02)
