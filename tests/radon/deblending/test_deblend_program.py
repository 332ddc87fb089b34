import numpy as np
import pytest

from indri import rsf
from support import call, decibels, misfit, refusal, run, save, shell

from ..gathers import KEYS, OFFSET, SCAN, TIME, hyperbolas
from .blends import SPLIT, shifted_apexes, two_sources


def test_sources_go_through_blending_and_back():
    sources = two_sources()[0]
    shell("sfradon_deblend blend=y dither=0.2 newdelay=delay.rsf > blend.rsf", sources, **KEYS)
    separated = run(f"sfradon_deblend {SCAN} delay=delay.rsf < blend.rsf | tee separated.rsf")
    assert [axis.label for axis in separated.axes[2:]] == ["Component", "Source"]
    assert decibels(sources, separated.data[:, 0]) > 20
    again = run("sfradon_deblend blend=y delay=delay.rsf < separated.rsf")
    assert misfit(rsf.read("blend.rsf").data, again.data) < 0.01


def test_only_the_delays_are_needed_and_the_choices_are_reported():
    sources, delay, blend = two_sources()
    save("delay.rsf", delay)
    report = call("sfradon_deblend delay=delay.rsf > separated.rsf", blend, **KEYS).stderr.decode()
    assert "Radon panels" in report and "chose np=" in report and "misfit" in report
    assert decibels(sources, rsf.read("separated.rsf").data[:, 0]) > 25


def test_an_axis_that_only_counts_traces_does_no_harm():
    sources, delay, blend = shifted_apexes()
    save("delay.rsf", delay)
    separated = run("sfradon_deblend delay=delay.rsf", blend, d1=TIME.d).data
    assert separated.shape == (2, 1, SPLIT.n, TIME.n) and decibels(sources, separated[:, 0]) > 20


def test_each_gather_of_two_components_has_its_own_delays():
    sources, delay, blend = two_sources()
    save("delay.rsf", [delay, delay[::-1]])
    result = run(f"sfradon_deblend {SCAN} delay=delay.rsf niter=20", [[blend, -blend]] * 2, **KEYS).data
    assert result.shape == (2, 2, 2, OFFSET.n, TIME.n)
    assert decibels(sources, result[0, :, 0]) > 15 and decibels(-sources[::-1], result[1, :, 1]) > 15


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"sfradon_deblend {SCAN}", "delay=FILE"),
        (f"sfradon_deblend {SCAN} delay=row.rsf", "two or more"),
        (f"sfradon_deblend {SCAN} method=fk delay=row.rsf", "no scan"),
        ("sfradon_deblend blend=y delay=row.rsf", "one source"),
    ],
)
def test_mistakes_are_refused_in_a_line(command, words):
    save("row.rsf", np.zeros(OFFSET.n))
    assert words in refusal(command, hyperbolas(), **KEYS)
