import io
import sys
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from PIL import Image

import indri
from indri import Axis, figure
from support import call, noise, refusal, save, shell

AXES = [Axis(500, 0, 0.004, "Time", "s"), Axis(100, 0, 12.5, "Offset", "m")]


def shown(page):
    """Each image as (across, along), from -1 to 1."""
    return [2 * np.asarray(axes.images[0].get_array()).T - 1 for axes in page.axes if axes.images]


def titles(page):
    return [axes.get_title() for axes in page.axes]


def test_axes_are_labelled_and_time_runs_down():
    (axes,) = figure(indri.synth(), axes=AXES, min1=0.5, max1=1.5).axes
    assert (axes.get_ylabel(), axes.get_xlabel()) == ("Time (s)", "Offset (m)")
    assert (axes.get_ylim(), axes.get_xlim()) == ((1.5, 0.5), (-6.25, 1243.75))


@pytest.mark.parametrize("gain", [{}, {"agc": 10}, {"tpow": 2}])
@pytest.mark.parametrize("scale", [1e-15, 1e15])
def test_compared_panels_share_clip_and_gain(gain, scale):
    data = scale * noise(9, 40)
    page = figure(data, data / 4, diff=True, pclip=100, titles=["a", "b"], **gain)
    first, second, difference = shown(page)
    np.testing.assert_allclose([second, difference], [first / 4, first * 0.75], atol=1e-6)
    assert np.abs(first).max() == pytest.approx(1)
    assert titles(page) == ["a", "b", "Difference"]


def test_without_share_each_panel_has_its_own_clip():
    np.testing.assert_allclose(*shown(figure(noise(9, 40), noise(9, 40) / 4, share=False)), atol=1e-6)


def test_agc_levels_a_decaying_record():
    data = np.sin(np.arange(500.0)) * np.exp(-np.arange(500) / 80) * np.ones((100, 1))
    (image,) = shown(figure(data, axes=AXES, agc=0.2))
    assert image[:, 400:450].std() == pytest.approx(image[:, 50:100].std(), rel=0.05)


def test_files_make_columns_and_components_rows():
    page = figure(noise(2, 6, 7), noise(2, 6, 7), titles=["A", "B", "Z", "X"])
    assert titles(page) == ["A, Z", "B, Z", "A, X", "B, X"]
    assert page.axes[0].get_gridspec().get_geometry() == (2, 2)


def test_slices_and_planes_are_the_ones_asked_for():
    data = noise(5, 3, 6, 7, 8).clip(-3, 3) / 3

    def drawn(**options):
        return shown(figure(data, clip=1, component=2, **options))

    np.testing.assert_allclose(drawn(), [data[2, 2, 3]], atol=1e-6)
    np.testing.assert_allclose(drawn(slice=[7, 0]), [data[1, 2, 1], data[0, 2, 0]], atol=1e-6)
    np.testing.assert_allclose(drawn(plane=[2, 3], slice=10), [data[1, 2, :, :, 2]], atol=1e-6)
    np.testing.assert_allclose(drawn(plane=[5, 1], slice=8), [data[:, 2, 1, 1].T], atol=1e-6)


@pytest.mark.parametrize("dx", [12.5, -12.5])
def test_a_plane_wave_peaks_at_its_frequency_and_wavenumber(dx):
    axes = [AXES[0], AXES[1]._replace(d=dx)]
    wave = np.cos(2 * np.pi * (30 * axes[0].coordinates - 0.008 * axes[1].coordinates[:, None]))
    page = figure(wave, axes=axes, type="fk", pclip=100)
    left, right, bottom, top = page.axes[0].images[0].get_extent()
    k, f = np.unravel_index(shown(page)[0].argmax(), (100, 251))
    assert left + (k + 0.5) * (right - left) / 100 == pytest.approx(0.008)
    assert top + (f + 0.5) * (bottom - top) / 251 == pytest.approx(30)
    frequencies, amplitudes = figure(wave, axes=axes, type="spectrum").axes[0].lines[0].get_data()
    assert (frequencies[amplitudes.argmax()], amplitudes.max()) == pytest.approx((30, 500**0.5 / 2))


def test_irregular_offsets_and_picks_follow_the_slice():
    offsets = np.arange(5)[:, None] + [300, 0, 40]
    picks = np.arange(5)[:, None] * np.ones(8)
    (axes,) = figure(np.zeros((5, 3, 8)), type="wiggle", slice=4, offset=offsets, overlay=picks).axes
    assert [trace[0, 0] for trace in axes.collections[1].get_segments()] == [4, 44, 304]
    assert [line.get_xdata().tolist() for line in axes.lines] == [[4] * 8]


def test_detail_finer_than_a_pixel_averages_out():
    stripes = np.resize([1.0, -1.0], (10, 4000))
    pixels = np.asarray(Image.open(io.BytesIO(figure(stripes).encoded("png"))))
    assert np.ptp(pixels[200:600, 400]) < 12


@pytest.mark.parametrize("kind", ["density", "wiggle", "spectrum", "fk", "curve"])
@pytest.mark.parametrize("data", [np.zeros((5, 6)), np.ones((1, 1)), noise(7)], ids=["zeros", "one", "trace"])
def test_degenerate_records_are_drawn(kind, data):
    assert figure(data, type=kind, agc=2, dpi=30).encoded("png").startswith(b"\x89PNG")


def test_text_is_not_markup_and_stays_on_the_page():
    text = r"_$\bad{$ 5% <b> & " + "long words " * 12
    page = figure(noise(9), noise(9), title=text, titles=[text[:17], "$x$"], label1=text)
    assert b"$x$" in page.encoded("svg")
    assert page.axes[0].get_legend().get_texts()[0].get_text() == text[:17]
    page.encoded("png")
    box = page.get_tightbbox()
    assert page.bbox_inches.contains(*box.min) and page.bbox_inches.contains(*box.max)


def test_the_users_settings_change_nothing():
    plain = figure(noise(5, 6), dpi=40).encoded("png")
    with mpl.rc_context({"text.usetex": True, "font.size": 30, "image.origin": "lower"}):
        assert figure(noise(5, 6), dpi=40).encoded("png") == plain


@pytest.mark.parametrize(
    "options",
    [
        {"type": "contour"},
        {"cmap": "nothing"},
        {"diff": True},
        {"slice": 5},
        {"plane": [1, 1]},
        {"min1": 50},
        {"min1": 3, "max1": 2},
        {"titles": ["a", "b"]},
        {"offset": [1, 2]},
        {"type": "curve", "overlay": noise(7)},
        {"width": 1e4},
        {"width": 0.5},
        {"tpow": 500},
        {"axes": AXES},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(indri.IndriError):
        figure(noise(5, 6, 7), **options)


@pytest.mark.parametrize(("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")])
def test_the_program_gives_the_bytes_of_the_library(kind, start):
    data = noise(5, 2, 6, 30)
    save("a.rsf", data), save("b.rsf", data / 2)
    shell(f"SOURCE_DATE_EPOCH=1 sffigure b.rsf slice=1 'titles=A\\, first,B' dpi=50 < a.rsf > out.{kind}")
    page = figure(*map(indri.rsf.read, ["a.rsf", "b.rsf"]), slice=1, titles=["A, first", "B"], dpi=50)
    assert Path(f"out.{kind}").read_bytes() == page.encoded(kind)
    assert page.encoded(kind).startswith(start)


def test_a_missing_file_is_one_line():
    assert "absent.rsf" in refusal("sffigure absent.rsf", noise(5, 6))


def test_the_format_is_right_or_the_run_refused_where_names_are_hidden():
    """Simulated: the system is made to show no name, as one without /proc may."""
    Path("hidden.py").write_text(
        "import sys\n"
        "from indri.cli._program import run\n"
        "from indri.programs import sffigure\n"
        "sffigure.name_of_open_file = lambda descriptor: None\n"
        "sys.exit(run('sffigure', sys.argv[1:]))\n"
    )
    hidden = f"{sys.executable} hidden.py dpi=30"
    assert "format=" in refusal(f"{hidden} > x.pdf", noise(5, 6))
    assert shell(f"{hidden} format=pdf > x.pdf && cat x.pdf", noise(5, 6)).startswith(b"%PDF")
    assert shell(hidden, noise(5, 6)).startswith(b"\x89PNG")


def test_the_format_follows_a_name_in_a_subfolder_without_proc():
    """Simulated: /proc is looked for where it is not."""
    Path("elsewhere.py").write_text(
        "from indri.cli._program import run\n"
        "from indri.rsf import _open_files\n"
        "_open_files._PROC = '/nowhere'\n"
        "run('sffigure', [])\n"
    )
    shell(f"mkdir Fig && {sys.executable} elsewhere.py > Fig/x.pdf", noise(5, 6))
    assert Path("Fig/x.pdf").read_bytes().startswith(b"%PDF")


def test_a_name_that_promises_another_format_is_refused():
    assert "jpg" in refusal("sffigure > x.jpg", noise(5, 6))


def test_an_installed_font_supplies_missing_letters(monkeypatch, tmp_path):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((0, 900)), pen.lineTo((900, 900)), pen.lineTo((900, 0)), pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "block"])
    font.setupCharacterMap({ord("震"): "block"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "block": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "block": (1000, 0)})
    font.setupHorizontalHeader(ascent=900, descent=-100)
    font.setupNameTable({"familyName": "Blocks", "styleName": "Regular", "psName": "Blocks"})
    font.setupOS2(), font.setupPost(), font.save("blocks.ttf")
    Path("broken.ttf").write_text("no font")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: list(map(str, tmp_path.glob("*.ttf"))))
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    page = figure(np.zeros((5, 6)), title="震")
    pixels = np.asarray(Image.open(io.BytesIO(page.encoded("png"))))
    assert (pixels[:45] == 0).sum() > 350  # A solid square of 0.9 x 11 points.
    assert b"Blocks" in page.encoded("pdf")


def test_letters_that_no_font_has_get_one_line():
    done = call("sffigure title=\U00030000\U00030001 label1=\U00030000 dpi=30", noise(5, 6))
    assert done.returncode == 0 and done.stderr.count(b"\n") == 1
    assert "no installed font has \U00030000 \U00030001" in done.stderr.decode()


def test_persian_keeps_its_joiners():
    assert titles(figure(noise(5, 6), titles=["می\u200cشود"])) == ["می\u200cشود"]
