"""What the docstring and the manual's page tell users to type works."""

import doctest

import indri
from test_manual import ROOT, run_blocks


def test_the_docstrings_example_holds():
    (example,) = doctest.DocTestFinder().find(indri.qmigrate)
    outcome = doctest.DocTestRunner().run(example)
    assert outcome.attempted and not outcome.failed


def test_the_pages_commands_run():
    run_blocks(ROOT / "docs/migration.md")
