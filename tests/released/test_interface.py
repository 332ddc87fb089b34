"""What was written against any release still binds, and means the same."""

import json
from pathlib import Path

import pytest

from .interface import interface

PINS = {
    path.parent.name: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*/interface.json")
}
every_release = pytest.mark.parametrize("release", PINS)


@pytest.fixture(scope="module")
def today():
    return interface()


def breaks(old, new):
    """How a call that fitted the parameters `old` could fail on `new`. Each is `name kind [default]`."""
    old, new = ([line.split(" ", 2) for line in lines] for lines in (old, new))
    positions = [[name for name, kind, *_ in lines if "positional" in kind] for lines in (old, new)]
    if positions[1][: len(positions[0])] != positions[0]:
        yield "the order has changed"
    now = {name: rest for name, *rest in new}
    for name, kind, *default in old:
        if now.get(name, [None])[0] not in (kind, "positional_or_keyword"):
            yield f"{name} is gone"
        elif default and now[name][1:] != default:
            yield f"{name} has another default"
    for name in now.keys() - {name for name, *_ in old}:
        if len(now[name]) == 1 and not now[name][0].startswith("var"):
            yield f"{name} is new and required"


@pytest.mark.parametrize(
    ("new", "count"),
    [
        (["a positional_or_keyword None", "b positional_or_keyword 1", "c keyword_only 2"], 0),
        (["c positional_or_keyword 0", "a positional_or_keyword", "b keyword_only 1"], 1),
        (["a positional_or_keyword"], 1),
        (["a positional_or_keyword", "b keyword_only 2"], 1),
        (["a positional_or_keyword", "b keyword_only 1", "c keyword_only"], 1),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(new, count):
    assert len(list(breaks(["a positional_or_keyword", "b keyword_only 1"], new))) == count


@every_release
def test_python_calls_still_bind(release, today):
    pinned, now = PINS[release]["python"], today["python"]
    assert pinned.keys() - now.keys() == set()
    assert [f"{name}: {fault}" for name in pinned for fault in breaks(pinned[name], now[name])] == []


@every_release
def test_programs_keep_their_parameters_defaults_and_choices(release, today):
    for program, parameters in PINS[release]["programs"].items():
        for name, (kind, default, *choices) in parameters.items():
            now = today["programs"][program][name]
            assert now[:2] == [kind, default] and set(choices) <= set(now[2:]), f"{program} {name}="
