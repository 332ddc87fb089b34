"""The filters against analytic answers, and the harm that they must not do."""

import numpy as np
import pytest
from scipy import fft

import indri
from support import call, decibels, misfit, noise, refusal, run

TIME = indri.Axis(600, 0, 0.004)
T, X = TIME.coordinates, 10.0 * np.arange(80)
FILTERS = [{}, {"flo": 10, "fhi": 50}, {"notch": [50, 100]}, {"stripes": True, "span": 9}, {"vmin": 1000}]


def ricker(t, frequency):
    return (1 - 2 * (np.pi * frequency * t) ** 2) * np.exp(-((np.pi * frequency * t) ** 2))


def reflections(x):
    return sum(ricker(T - np.hypot(t0, x[:, None] / 2500), 25) for t0 in (0.4, 0.8, 1.2, 1.6, 2))


def decaying(*shape):
    """Noise that starts at 0.5 s, 60 dB above the background, and fades."""
    return noise(*shape, 600) * (1 + 1000 * (T > 0.5) * np.exp(-3 * (T - 0.5)))


@pytest.mark.parametrize("nt", [1, 2, 7, 64, 601, 3001])
@pytest.mark.parametrize(("flo", "fhi"), [(0.5, None), (None, 30), (12, 60)])
@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
def test_the_band_pass_is_butterworths_on_the_cosine_transform(nt, flo, fhi):
    data, warped = noise(3, nt).astype(float), np.tan(np.pi * np.arange(nt) / (2 * nt)) + 1e-12
    low, high = (np.tan(np.pi * 0.004 * f) for f in (flo or 0, fhi or 125))
    response = 1 / (1 + (low / warped) ** 4) / (1 + (warped / high) ** 6)
    result = indri.qfilter(data, TIME._replace(n=nt), flo=flo, fhi=fhi, nplo=4)
    assert np.abs(result - fft.idct(fft.dct(data) * response)).max() < 1e-5


def test_the_band_pass_is_madagascars(madagascar):
    data = noise(4, 600)
    ours, theirs = (run(f"{name} flo=12 fhi=60", data).data for name in ("sfqfilter", "sfbandpass"))
    assert misfit(theirs[:, 150:-150], ours[:, 150:-150]) < 1e-4


def test_a_spike_gives_the_whole_response_and_nothing_wraps_round():
    spikes = np.eye(600)[[300, 598]]
    middle, end = indri.qfilter(spikes, TIME, flo=10, fhi=40)
    assert np.allclose(np.abs(np.fft.rfft(middle))[[24, 96]], 0.5, atol=1e-3)
    assert np.allclose(middle[1:], middle[:0:-1], atol=1e-7) and np.abs(end[:300]).max() < 1e-7


def test_zeros_among_integer_samples_are_no_mute():
    counts = np.rint(2 * noise(4, 600))
    counts[:, [0, -1]] = 1
    assert np.array_equal(*(indri.qfilter(counts, TIME, fhi=30, remute=remute) for remute in (True, False)))


@pytest.mark.parametrize("options", FILTERS, ids=str)
def test_mutes_stay_and_the_result_turns_and_scales_with_the_input(options):
    data = decaying(2, 20)
    data[..., :50] = data[:, 7] = data[:, 3, 300:330] = data[:, 9, 500:] = 0
    result = indri.qfilter(data, TIME, X[:20], **options)
    assert not result[data == 0].any() and np.linalg.norm(result) <= 1.001 * np.linalg.norm(data)
    turn = np.array([[0.6, 0.8], [-0.8, 0.6]])
    for scale in 2.0**-100, 2.0**100:
        turned = indri.qfilter(np.tensordot(turn, data, 1) * scale, TIME, X[:20], **options)
        assert misfit(np.tensordot(turn, result, 1) * scale, turned.astype(float)) < 1e-3


@pytest.mark.parametrize("options", [{"notch": [50, 100]}, {"hum": True}], ids=str)
@pytest.mark.parametrize("power", [0, 2])
def test_hum_goes_and_the_first_arrival_does_not_ring(options, power):
    clean = decaying(12)
    hum = sum(a * np.cos(2 * np.pi * f * T + 3 * noise(12, 1)) for a, f in ((30, 49.95), (15, 99.9)))
    result = indri.qfilter((clean + hum) * (T + 0.01) ** power, TIME, **options) / (T + 0.01) ** power
    assert decibels(clean, result) > 20
    assert (result - clean)[:, 40:115].std() < 1


def test_hum_is_taken_only_from_traces_that_have_it():
    data = decaying(12) + 2000 * (T > 0.5) * np.exp(-3 * (T - 0.5)) * np.sin(2 * np.pi * 31 * T)
    data[4] += 40 * np.sin(2 * np.pi * 60 * T)
    assert np.flatnonzero((run("sfqfilter hum=y", data).data != data.astype("f4")).any(1)).tolist() == [4]
    assert b"60 Hz from 1 " in call("sfqfilter hum=y", data).stderr


def test_a_notch_follows_drift_along_a_long_record():
    t = 0.004 * np.arange(10000)
    clean, hum = noise(2, 10000), 20 * np.sin(2 * np.pi * 50 * t + 2 * np.sin(0.2 * t))
    assert decibels(clean, indri.qfilter(clean + hum, TIME._replace(n=10000), notch=50)) > 15


SPREADS = {
    "regular": (X, 18),
    "uneven": (X + 2 * noise(80), 14),
    "gaps": (np.delete(X, [5, 17, 18, 40, 41, 42, 43, 60]), 14),
    "split": (X - 395, 14),
    "unsigned": (np.abs(X - 395), 14),
    "shuffled": (np.random.default_rng(0).permutation(X), 18),
    "long": (np.arange(900.0), 18),
}


@pytest.mark.parametrize("name", SPREADS)
def test_the_fan_removes_ground_roll_and_keeps_reflections(name):
    x, least = SPREADS[name]
    clean = reflections(x)
    data = clean + 3 * ricker(T - 0.1 - np.abs(x)[:, None] / 500, 10)
    assert decibels(clean, indri.qfilter(data, TIME, x, vmin=1200)) > decibels(clean, data) + least
    assert decibels(clean, indri.qfilter(clean, TIME, x, vmin=1200)) > 25


@pytest.mark.parametrize(
    ("options", "kept"), [({"vmin": 800}, 0.5), ({"vmax": 800}, 0.5), ({"vmax": 400}, 0)]
)
def test_the_fan_halves_a_wave_at_its_velocity(options, kept):
    wave = np.sin(2 * np.pi * 20 * (T - X[:, None] / 800))
    inner = np.s_[25:55, 200:400]
    assert np.abs(indri.qfilter(wave, TIME, X, **options) - kept * wave)[inner].max() < 0.05


def test_stripes_go_and_a_strong_trace_is_not_spread():
    clean = ricker(T - 0.2 - X[:, None] / 400, 25)
    clean[30] += 100 * noise(600, seed=1)
    result = indri.qfilter(clean + noise(600), TIME, stripes=True)
    assert decibels(*(np.delete(data, 30, 0) for data in (clean, result))) > 20


def test_with_no_parameters_swell_on_some_traces_and_bias_go():
    clean = reflections(X) + 0.01 * noise(80, 600)
    data = clean + 3 + 2 * np.sin(2 * np.pi * 1.5 * T) * (np.arange(80)[:, None] % 5 == 0)
    assert b"flo=" in call("sfqfilter", data).stderr
    result = run("sfqfilter noise=noise.rsf", data).data
    assert decibels(clean[:, 90:-90], result[:, 90:-90]) > 15
    assert np.allclose(result + indri.rsf.read("noise.rsf").data, data, atol=1e-5)


def test_mistakes_are_refused_or_warned_of():
    data = noise(20, 200)
    for words, cause in [
        ("flo=60 fhi=10", "exchange"),
        ("flo=200", "Nyquist"),
        ("notch=150", "notch=150"),
        ("flo=5 nplo=3", "even"),
        ("vmin=900 vmax=300", "vmax"),
        ("span=5", "stripes=y"),
    ]:
        assert cause in refusal(f"sfqfilter {words}", data)
    assert b"cannot resolve" in call("sfqfilter vmin=1200", data, d2=0.025).stderr
    assert b"cannot resolve" in call("sfqfilter vmin=1.2", data, d2=25).stderr


def test_field_records_lose_their_stripes_and_their_hum(field):
    das = np.fromfile(field / "forge0723.bin", "<f4").reshape(960, 500)
    result = indri.qfilter(das, indri.Axis(500, 0, 0.0005), stripes=True)
    assert np.median(result, axis=0).std() < 0.1 * np.median(das, axis=0).std()
    assert b"58.8 Hz from 1 of" in call(f"sffromsegy tape={field / 'ozdata.16'} | sfqfilter hum=y").stderr
