"""What the docstrings and the manual's page tell users to type works."""

import doctest

import pytest

import indri
from test_manual import ROOT, run_blocks


@pytest.mark.parametrize("call", [indri.qgain, indri.qfilter, indri.qmute])
def test_a_docstrings_example_holds(call):
    (example,) = doctest.DocTestFinder().find(call)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_the_pages_commands_run():
    run_blocks(ROOT / "docs/conditioning.md")
