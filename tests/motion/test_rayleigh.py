import numpy as np
import pytest

import indri
from indri import quaternion, rsf
from support import call, decibels, misfit, noise, refusal, run, save

DT, NT = 0.004, 600
TIME = indri.Axis(NT, 0, DT)
X = 20 + 5.0 * np.arange(72)
F = np.fft.rfftfreq(4096, DT)
CURVE = np.arange(2.0, 46)


def fundamental(f):
    return 200 + 220 * np.exp(-((f / 14) ** 2))


def higher(f):
    return 380 + 320 * np.exp(-((f / 25) ** 2))


def group(phase, f=CURVE):
    return 0.02 / ((f + 0.01) / phase(f + 0.01) - (f - 0.01) / phase(f - 0.01))


def mode(phase, peak, ellipticity, x=X):
    """Vertical and radial motion, with spreading and absorption."""
    delay = 0.15 + np.outer(np.abs(x), 1 / phase(F))
    spectrum = (F / peak) ** 2 * np.exp(-((F / peak) ** 2) - np.pi * F * delay / 80 - 2j * np.pi * F * delay)
    motion = np.array([np.ones_like(spectrum), 1j * np.outer(np.sign(x), ellipticity)])
    return np.fft.irfft(motion * spectrum / np.sqrt(np.abs(x))[:, None])[..., :NT] * 600


def record(x=X):
    wanted = mode(fundamental, 14, 0.55 + F / 150, x)
    body = indri.synth(nc=2, nt=NT, offset=x, t=[0.3, 0.6, 1, 1.5], v=[900, 1200, 1500, 1900], f=22)
    return wanted, body + 0.5 * mode(higher, 20, -0.8 + 0 * F, x)


def extracted(data, x=X, v=None, **options):
    v = group(fundamental) if v is None else v
    return indri.qrayleigh(data, indri.Axis(data.shape[-1], 0, DT), x, f=CURVE, v=v, extract=True, **options)


def test_mode_comes_out_from_under_body_waves_and_a_higher_mode():
    wanted, rest = record()
    options = ({}, {"joint": False}, {"smooth": 0})
    joint, alone, unsmoothed = (decibels(wanted, extracted(wanted + rest, **o)) for o in options)
    assert joint > 20
    assert 12 < max(alone, unsmoothed) < joint - 3
    assert decibels(wanted, extracted(wanted, guard=False)) > 30
    assert decibels(wanted, extracted(wanted)) > 27


@pytest.mark.parametrize("error", [0.9, 1.1, 1 + 0.07 * np.sin(CURVE / 4)])
def test_a_roughly_picked_curve_is_enough(error):
    wanted, rest = record()
    assert decibels(wanted, extracted(wanted + rest, v=group(fundamental) * error)) > 18


def test_split_irregular_spread_with_dead_traces():
    x = np.concatenate([X, -X[:50]]) + noise(122)
    wanted, rest = record(np.random.default_rng(0).permutation(x))
    wanted[:, 5:8] = rest[:, 5:8] = 0
    found = extracted(wanted + rest, np.random.default_rng(0).permutation(x))
    assert decibels(wanted, found) > 17
    assert not found[:, 5:8].any()


def test_a_mode_that_does_not_decay_from_zero_offset():
    wave = indri.synth(nc=2, dx=5, t=0.1, p=0.003, f=12)
    time, offset = indri.Axis(500, 0, DT), indri.Axis(100, 0, 5)
    assert decibels(wave, indri.qrayleigh(wave, time, offset, f=[0, 45], v=333, extract=True)) > 30


def test_tilted_sensors_and_any_units():
    wanted, rest = record()
    mixing = np.array([[1e12, 0], [0.8, 0.3], [-0.3, 0.7], [0.1, 0.5]]) * 1e-10
    found = extracted(np.tensordot(mixing, wanted + rest, 1))
    assert min(map(decibels, np.tensordot(mixing, wanted, 1), found)) > 17


def test_unsmoothed_is_the_first_eigenimage_of_the_circularised_record():
    t, phases = np.arange(NT) * DT - 0.5, 3 * noise(72, 1)
    turning = np.exp(-((t / 0.05) ** 2) + 2j * np.pi * 25 * t + 1j * phases)
    flat = np.array([0.5 * turning.real, turning.imag])
    u, s, vh = quaternion.svd(quaternion.pack(flat * np.array([2, 1])[:, None, None]).swapaxes(1, 2))
    first = (
        quaternion.matmul(u[..., :1] * s[0], vh[:, :1]).swapaxes(1, 2)[1:3]
        * np.array([0.5, 1])[:, None, None]
    )
    moved = np.stack([np.roll(flat[:, n], 5 * n, axis=-1) for n in range(72)], axis=1)
    found = indri.qrayleigh(moved, indri.Axis(NT, 0, DT), X, f=[2, 48], v=250, extract=True, smooth=0)
    back = np.stack([np.roll(found[:, n], -5 * n, axis=-1) for n in range(72)], axis=1)
    assert s[1] < 1e-6 * s[0]
    assert decibels(first, back) > 30


def test_a_record_without_the_mode_is_little_harmed():
    body = indri.synth(nc=2, nt=NT, offset=X)
    assert decibels(body, body - extracted(body)) > 20


@pytest.mark.parametrize("data", [np.zeros((2, 72, NT)), np.ones((72, NT)), noise(3, 72, 40)])
def test_odd_records(data):
    found = extracted(data)
    assert found.shape == data.shape
    assert np.linalg.norm(found) <= np.linalg.norm(data)


def test_program_with_a_curve_for_each_gather():
    data = np.add(*record())
    save("group.rsf", np.pad([group(fundamental), group(higher)], [(0, 0), (2, 0)]), d1=1)
    rest = run("sfqrayleigh group=group.rsf", np.stack([data, data]), o2=20, d2=5).data
    assert misfit(data - extracted(data), rest[0]) < 1e-3
    assert misfit(data - extracted(data, v=group(higher)), rest[1]) < 1e-3
    typed = run(f"sfqrayleigh f=2,45 v=200 extract=y offset={save('x.rsf', X)}", data).data
    assert misfit(extracted(data, v=200), typed) < 1e-3


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("f=5,30 v=200 vmax=900 picks=p.rsf", "picked"),
        ("panel=p.rsf", "vmax="),
        ("vmin=900 vmax=300", "vmax"),
        ("f=5,30", "both"),
        ("f=5 v=200", "two or more"),
        ("f=5,10,20 v=200,300", "as many"),
        ("f=500,900 v=200", "Nyquist"),
        ("f=5,30 v=0.2", "km"),
        ("f=5,30 v=200000", "km"),
        ("f=5,5.1 v=200", "wider"),
    ],
)
def test_refusals(words, cause):
    assert cause in refusal(f"sfqrayleigh {words}", noise(2, 12, 200), o2=20, d2=5)


def test_the_panel_is_the_phase_shift_sum():
    data, x, f, v = noise(1, 9, 50), np.sort(np.abs(40 * noise(9))), [7.0, 31.0], [150.0, 400.0, 900.0]
    spectra = data[0] @ np.exp(-2j * np.pi * np.outer(np.arange(50) * DT, f))
    unit = spectra / np.abs(spectra)
    slow = [[abs(np.mean(unit[:, i] * np.exp(2j * np.pi * f[i] * x / c))) ** 2 for i in (0, 1)] for c in v]
    assert misfit(np.array(slow), indri.dispersion_panel(data, indri.Axis(50, 0, DT), x, f=f, v=v)) < 1e-4


@pytest.mark.parametrize(
    "x",
    [X, X[::3], np.random.default_rng(0).permutation(np.concatenate([X, -X[:50]]) + noise(122))],
    ids=["regular", "aliased", "split and shuffled"],
)
def test_the_picks_follow_the_true_curve_under_other_waves(x):
    wanted, rest = record(x)
    data = wanted + rest + 0.1 * wanted.std() * noise(*wanted.shape)
    f, phase, picked = indri.pick_dispersion(data, TIME, x)
    assert f[0] < 7 and f[-1] > 16
    assert np.abs(phase / fundamental(f) - 1).max() < 0.06
    assert np.median(np.abs(picked / group(fundamental, f) - 1)) < 0.05
    assert decibels(wanted, indri.qrayleigh(data, TIME, x, extract=True)) > 10


def test_ground_roll_is_preferred_to_a_stronger_refraction():
    data = mode(fundamental, 10, 0.6 + 0 * F) + 20 * mode(lambda f: 1200 + 0 * f, 45, 0 * F)
    f, phase, _ = indri.pick_dispersion(data, TIME, X)
    assert phase == pytest.approx(fundamental(f), rel=0.1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("step", [1.7, 1.8, 2.2])
@pytest.mark.parametrize("jitter", [0, 0.05])
def test_a_modes_alias_is_no_slower_wave(step, jitter):
    """An alias can pass for a mode where the curve is steep. The late source makes no first arrival of it."""

    def steep(f):
        return 95 + 80 / (1 + (f / 45) ** 6)

    x = 10 + step * (np.arange(24) + jitter * noise(24))
    data = mode(steep, 30, 0.6 + 0 * F, x) + 0.05 * mode(lambda f: 400 + 0 * f, 30, 0 * F, x)
    f, phase, _ = indri.pick_dispersion(data, TIME, x)
    assert f[0] < 12 and f[-1] > 50
    assert phase[f > 12] == pytest.approx(steep(f[f > 12]), rel=0.06)


def test_a_curve_that_may_be_an_alias_is_told_of():
    x = 14.0 * np.arange(1, 25)
    with pytest.warns(indri.IndriWarning, match="may be an alias"):
        indri.pick_dispersion(mode(fundamental, 20, 0.6 + 0 * F, x), TIME, x, vmin=60, vmax=170)


def test_what_precedes_the_shot_does_not_move_the_picks():
    data = np.add(*record())
    early = np.concatenate([data.std() * noise(2, len(X), 1000), data], axis=-1)
    picked = indri.pick_dispersion(early, indri.Axis(1000 + NT, -1000 * DT, DT), X)
    assert np.allclose(picked, indri.pick_dispersion(data, TIME, X))


def test_units_do_not_matter():
    data = np.add(*record())
    metres, kilometres = (
        indri.pick_dispersion(data, TIME, X),
        indri.pick_dispersion(1e-20 * data, TIME, X / 1e3),
    )
    assert misfit(metres.group, 1e3 * kilometres.group) < 1e-3


@pytest.mark.parametrize(
    "data", [indri.synth(nc=2, nt=NT, offset=X), noise(3, 72, NT), noise(72, NT), np.zeros((2, 72, NT))]
)
def test_a_record_with_no_surface_wave_is_unchanged(data):
    with pytest.warns(indri.IndriWarning, match="no surface wave"):
        assert np.array_equal(indri.qrayleigh(data, TIME, X), data.astype(np.float32))


def test_the_program_writes_its_panel_and_a_curve_that_can_be_given_back():
    shots = np.stack([np.add(*record()), mode(lambda f: 300 + 0 * f, 14, 0.6 + 0 * F)])
    words = "vmax=800 fmax=40 panel=panel.rsf picks=picks.rsf curve=curve.rsf noise=roll.rsf"
    rest = run(f"sfqrayleigh {words}", shots, o2=20, d2=5).data
    panel, picks, roll = (rsf.read(f"{name}.rsf") for name in ("panel", "picks", "roll"))
    assert misfit(shots, rest + roll.data) < 1e-6
    at = round(12 / panel.axes[0].d)
    crests = panel.axes[1].coordinates[panel.data[:, 25:, at].argmax(axis=1) + 25]
    for velocities in crests, picks.data[:, at]:
        assert velocities == pytest.approx([fundamental(12), 300], rel=0.02)
    assert misfit(roll.data, run("sfqrayleigh group=curve.rsf extract=y", shots, o2=20, d2=5).data) < 0.1


def test_the_program_says_what_it_picked():
    said = call("sfsynth nc=2 dx=5 t=0.1 p=0.003 f=12 | sfqrayleigh").stderr.decode()
    assert np.array(said.split("v=")[1].split()[0].split(","), float) == pytest.approx(333, rel=0.05)
    assert b"no surface wave" in call("sfsynth nc=2 dx=5 | sfqrayleigh").stderr


def test_a_pick_that_travels_with_the_first_arrivals_is_told_of(field):
    shot = indri.segy.read(field / "data.su")
    with pytest.warns(indri.IndriWarning, match="travels with the first arrivals"):
        indri.pick_dispersion(shot.data, indri.Axis(1251, 0, 0.004), shot.headers["offset"])
