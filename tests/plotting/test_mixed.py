"""Pages of several kinds of panel: differences, groups, annotations, overlays and deep gain."""

import numpy as np
import pytest

import indri
from indri import Axis, figure
from support import noise, refusal, save, shell

from .test_figure import AXES, shown

SMALL = [Axis(40, 0, 0.01, "Time", "s"), Axis(9, 0, 10, "Offset", "m")]


def places(page):
    """Each panel's (row, column), by its title."""
    specs = {axes.get_title(): axes.get_subplotspec() for axes in page.axes if axes.get_title()}
    return {title: (spec.rowspan.start, spec.colspan.start) for title, spec in specs.items()}


def dataset(values, *axes, **header):
    keys = {f"{key}{n}": getattr(axis, key) for n, axis in enumerate(axes, 1) for key in ("o", "d", "label")}
    return indri.rsf.read(save("made.rsf", values, **keys, **header))


@pytest.mark.parametrize("ncol", [None, 1, 2, 3, 4, 5])
@pytest.mark.parametrize("results", [2, 3])
def test_each_difference_lies_under_its_result(results, ncol):
    records = [noise(5, 6, seed=seed) for seed in range(results + 1)]
    page = figure(*records, diff=True, ncol=ncol, titles=list("abcd"[: results + 1]), clip=20)
    at, images = places(page), dict(zip(places(page), shown(page), strict=True))
    for name, record in zip("bcd", records[1:], strict=False):
        difference = f"a \N{MINUS SIGN} {name}"
        np.testing.assert_allclose(20 * images[difference], records[0] - record, atol=1e-4)
        if (ncol or 0) < 2 * results + 1:
            assert at[difference] == (at[name][0] + 1, at[name][1])
        else:
            assert at[difference][0] == 0


def test_each_component_has_its_row_of_differences():
    at = places(figure(*[noise(2, 5, 6)] * 3, diff=True, titles=["a", "b", "c", "db", "dc", "Z", "X"]))
    assert [at[name] for name in ("c, Z", "dc, Z", "a, X", "db, X")] == [(0, 2), (1, 2), (2, 0), (3, 1)]


def test_a_lone_record_is_drawn_in_each_type_as_it_would_be_alone():
    data = noise(9, 40)
    page = figure(data, axes=SMALL, type=["wiggle", "density", "fk", "spectrum"], db=40, max1=0.3)
    wiggles, image, fk, spectrum = page.axes[:4]
    assert len(wiggles.collections[1].get_segments()) == 9 and image.get_ylim()[0] == 0.3
    assert fk.get_ylim()[0] > 50
    np.testing.assert_array_equal(shown(page)[0], shown(figure(data, axes=SMALL, max1=0.3))[0])
    np.testing.assert_array_equal(shown(page)[1], shown(figure(data, axes=SMALL, type="fk", db=40))[0])
    alone = figure(data, axes=SMALL, type="spectrum", db=40).axes[0]
    np.testing.assert_array_equal(spectrum.lines[0].get_data(), alone.lines[0].get_data())


def test_a_group_has_its_own_clip_gain_and_positions():
    gather, panel = noise(9, 40), np.abs(noise(7, 40)).clip(0, 2)
    group = {(2, 3): {"tpow": 0, "clip": 2}}
    page = figure(
        gather,
        gather / 4,
        panel,
        panel / 2,
        tpow=2,
        diff=True,
        group=group,
        titles=[*"abcd"],
        offset=range(9),
    )
    assert list(places(page)) == ["a", "b", "Difference", "c", "d"]
    np.testing.assert_allclose(shown(page)[:3], shown(figure(gather, gather / 4, tpow=2, diff=True)))
    np.testing.assert_allclose(shown(page)[3:], [panel - 1, panel / 2 - 1], atol=1e-6)


def test_annotations_stand_at_their_coordinates_on_their_panels():
    notes = {"text": "0.1,20,a: $b, c", "box": "1:0.1,10,0.3,50", "arrow": "2:10,1,20,0.9,peak"}
    types = ["density", "wiggle", "spectrum"]
    image, wiggles, graph = figure(noise(9, 40), axes=SMALL, type=types, min2=0, **notes).axes
    for axes, words, point in ((image, "a: $b, c", (20, 0.1)), (graph, "peak", (10, 1))):
        label = axes.texts[-1]
        to_data = label.get_transform() - axes.transData
        assert label.get_text() == words and to_data.transform(label.get_position()) == pytest.approx(point)
    assert not image.patches and wiggles.patches[0].get_bbox().extents == pytest.approx([10, 0.1, 50, 0.3])
    assert graph.texts[0].xy == (20, 0.9) and len(graph.texts) == 2


def test_an_annotation_off_its_panel_is_reported():
    with pytest.warns(indri.IndriWarning, match="axis 1 first"):
        figure(noise(9, 40), axes=SMALL, text="20,0.1,swapped")


@pytest.mark.parametrize("label", ["", "Velocity"])
@pytest.mark.parametrize(("speed", "product"), [(2000, 1), (2000, 1e3), (2, 1), (2, 1e-3)])
def test_velocity_picks_follow_each_panels_axis(speed, product, label):
    picks = speed * np.linspace(0.8, 1.2, 40)
    velocity = dataset(noise(9, 40), SMALL[0], Axis(9, speed / 2, speed / 8, "Velocity"))
    slowness = dataset(noise(9, 40), SMALL[0], Axis(9, 0, product / speed / 5, "Slowness"))
    overlay = dataset(picks, SMALL[0], label=label)
    gather, *panels = figure(noise(9, 40), velocity, slowness, axes=SMALL, overlay=overlay).axes
    assert not gather.lines
    scan, gather = figure(velocity, noise(9, 40), axes=SMALL, overlay=overlay).axes
    assert scan.lines and not gather.lines
    np.testing.assert_allclose([axes.lines[0].get_xdata() for axes in panels], [picks, product / picks], 1e-6)


def test_an_overlay_leaves_out_what_was_not_picked():
    panel = dataset(noise(9, 40), SMALL[0], Axis(9, 100, 50, "Velocity"))
    (axes,) = figure(panel, overlay=np.where(np.arange(40) < 10, 0.0, 300.0)).axes
    assert np.array_equal(np.isnan(axes.lines[0].get_xdata()), np.arange(40) < 10)


def test_agc_levels_120_db_keeps_mutes_and_gains_the_removed_part_alike():
    data = np.sin(np.arange(500.0)) * 10 ** np.linspace(0, -6, 500) * np.logspace(0, -2, 100)[:, None]
    data[:, :30] = data[7] = 0
    first, kept, removed = shown(figure(data, 0.75 * data, axes=AXES, agc=0.2, diff=True, pclip=100))
    assert first[-1, 420:470].std() == pytest.approx(first[0, 70:120].std(), rel=0.1)
    assert not first[:, :30].any() and not first[7].any()
    np.testing.assert_allclose([kept, removed], [0.75 * first, 0.25 * first], atol=1e-6)


def test_agc_leaves_round_off_in_a_synthetic_faint():
    clean = indri.synth()
    (image,) = shown(figure(np.fft.irfft(np.fft.rfft(clean)), axes=AXES, agc=0.2))
    assert image[np.abs(clean) < 1e-12].std() < 0.02


@pytest.mark.parametrize(
    "words",
    [
        "a.rsf type=fk,fk,fk",
        "type=density,curve",
        "type=density,nothing",
        "group=1:clip=1",
        "group=0:dpi=1",
        "group=0:clip=-1",
        "group=clip",
        "text=1,2",
        "box=1,2,3,nan",
        "arrow=3:0,0,0,1",
    ],
)
def test_bad_words_are_refused(words):
    refusal(f"sffigure {words.replace('a.rsf', save('a.rsf', noise(5, 6)))}", noise(5, 6))


def test_the_program_reads_groups_and_repeated_annotations():
    record = indri.rsf.read(save("a.rsf", noise(9, 40)))
    words = "type=wiggle,density agc=0.1 group='1: agc= barlabel=\"a b\" bar=y' text=0.1,2,x text=1:0.1,5,y"
    group = {1: {"agc": None, "barlabel": "a b", "bar": True}}
    page = figure(record, type="wiggle,density", agc=0.1, group=group, text=["0.1,2,x", "1:0.1,5,y"], dpi=40)
    assert shell(f"sffigure {words} dpi=40 < a.rsf") == page.encoded("png")
