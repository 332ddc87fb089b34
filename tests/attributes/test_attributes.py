import numpy as np
import pytest
from scipy.signal import hilbert

from indri import IndriError, qattr, synth
from indri.quaternion._algebra import multiply
from support import misfit, noise, refusal, run, save

T, X = np.arange(160) - 80.0, np.arange(96)[:, None] - 48.0
BELL = np.exp(-((T / 25) ** 2) - (X / 15) ** 2)
CORE = BELL > 0.2


def exponential(part, angle):
    q = np.zeros((4, *angle.shape))
    q[0], q[part] = np.cos(angle), np.sin(angle)
    return q


def test_amplitude_and_phases_rebuild_the_analytic_signal():
    f = BELL * (np.cos(0.7 * T + 0.9 * X) + 0.6 * np.cos(0.9 * T - 0.7 * X + 1))
    ht = hilbert(f).imag
    expected = np.stack([f, ht, hilbert(f, axis=0).imag, hilbert(ht, axis=0).imag])
    phi, psi, theta = (
        exponential(n, qattr(f, output=name)) for n, name in ((1, "phi"), (3, "psi"), (2, "theta"))
    )
    assert misfit(expected, qattr(f) * multiply(multiply(phi, psi), theta)) < 1e-3


def test_separable_pattern_has_its_own_two_phases():
    f = BELL * np.cos(0.7 * T) * np.cos(0.9 * X)
    assert misfit(BELL, qattr(f)) < 1e-3
    assert np.abs(np.sin(qattr(f, output="phi") - 0.7 * T))[CORE].max() < 1e-3
    assert np.abs(np.sin(qattr(f, output="theta") - 0.9 * X))[CORE].max() < 1e-3
    assert np.abs(qattr(f, output="psi"))[CORE].max() < 1e-3


@pytest.mark.parametrize("dip", [-1, 1])
def test_lone_plane_wave_puts_all_its_phase_in_phi(dip):
    phase = 0.7 * (T - dip * X)
    f = BELL * np.cos(phase)
    assert np.allclose(qattr(f, output="psi")[CORE], dip * np.pi / 4, atol=1e-3)
    assert not qattr(f, output="theta")[CORE].any()
    assert np.cos(qattr(f, output="phi") - phase)[CORE].min() > 0.9999


def test_flat_event_has_its_envelope_to_the_ends_of_the_line():
    gather = synth(nc=3, nx=12, t=1, pol=(2, 3, 6))
    envelopes = np.abs(hilbert(gather))
    assert misfit(envelopes, qattr(gather, joint=False)) < 1e-3
    assert misfit(envelopes[0] * 7 / 2, qattr(gather)) < 1e-3


@pytest.mark.parametrize("start", [0, 50])
def test_ratio_of_sections_in_their_own_times(start):
    pp = synth(nx=12, nt=300, t=(0.4, 0.8), f=30)[:, start:]
    ps = synth(nx=12, t=(0.6, 1.2), f=20, amp=(-0.5, 0.25))[:, start:]
    ratio = qattr(pp, ps, vpvs=2, dt=0.004, t0=start * 0.004)
    assert np.allclose(ratio[:, [100 - start, 200 - start]], [2, 4], rtol=0.01)


def test_ratio_of_components_is_not_spoilt_by_a_strong_event_elsewhere_on_the_line():
    gather = synth(nc=4, nx=40, t=1, pol=(99, 10, 3, 4))
    gather[1, :10] *= 100
    assert np.allclose(qattr(gather, output="ratio")[20:, 250], 2, rtol=0.01)


@pytest.mark.parametrize(
    "options",
    [
        {"output": "ratio"},
        {"ps": noise(8, 20)},
        {"ps": noise(9, 20), "output": "phi"},
        {"vpvs": 2},
        {"eps": -1},
    ],
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qattr(noise(9, 20), **options)


def test_program_drops_the_component_axis_only_when_it_joins_them():
    data, ps = noise(5, 3, 9, 40), noise(9, 70, seed=1)
    save("ps.rsf", ps)
    assert misfit([qattr(gather) for gather in data], run("sfqattr", data).data) < 1e-5
    assert misfit(qattr(data[2], output="psi"), run("sfqattr output=psi", data).data[2]) < 1e-5
    assert misfit(qattr(data[4], ps, vpvs=2), run("sfqattr ps=ps.rsf vpvs=2", data).data[4]) < 1e-5
    assert "9 traces" in refusal("sfqattr ps=ps.rsf", noise(8, 40))


def test_psi_tells_the_flanks_of_the_field_gather_apart(seabed):
    psi = qattr(seabed, output="psi")[..., 500:]
    assert np.median(psi[:, :70]) < -0.5 and np.median(psi[:, 120:]) > 0.5
