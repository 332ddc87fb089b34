"""The manual is current, and what it tells users to type works."""

import re
import runpy
import shutil
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest

import indri
from indri.cli._catalogue import program_names
from indri.cli._help import page_of
from pictures import PAGES, blocks_of, needs_records, pictures_of, run_page
from support import shell

ROOT = Path(__file__).parents[1]
SOURCES = shutil.ignore_patterns("*.rsf*", "Fig", "*.egg-info", ".sconsign*", "__pycache__")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks_of(page) and page.stem != "programs"],
    ids=lambda page: page.name,
)
def test_a_pages_commands_run_and_draw_its_pictures(page, request):
    run_page(page, Path(), request.getfixturevalue("field") if needs_records(page) else None)
    assert [name for name in pictures_of(page) if not Path(name).exists()] == []


@pytest.mark.parametrize("program", program_names())
def test_a_programs_examples_run(program):
    examples = page_of(program).examples
    assert program in examples
    shell(f"set -e\n{examples}")


def test_the_program_reference_is_current():
    written = runpy.run_path(str(ROOT / "docs/reference.py"))["reference"]()
    assert written == (ROOT / "docs/programs.md").read_text(), "run ./run reference"


def test_the_table_of_calls_is_current():
    written = runpy.run_path(str(ROOT / "docs/reference.py"))["python_page"]()
    assert written == (ROOT / "docs/python.md").read_text(), "run ./run reference"
    assert "|  |" not in written, "a program has no Python call"


def test_the_python_page_names_all_that_is_public():
    text = (ROOT / "docs/python.md").read_text()
    names = [name for module in (indri, indri.rsf, indri.segy, indri.quaternion) for name in module.__all__]
    assert [name for name in names if not re.search(rf"`(\w+\.)*{name}\b", text)] == []


@pytest.mark.parametrize(
    "page", [*PAGES, *sorted(ROOT.glob("book/**/README.md"))], ids=lambda page: str(page.relative_to(ROOT))
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in PAGES[0].read_text()] == []


def test_the_demo_improves_every_record_it_scores():
    shutil.copytree(ROOT / "demo", "demo", ignore=SOURCES)
    printed = shell("env -u RSFROOT -u INDRI_DATA scons -Q -j2 -C demo").decode()
    scores = re.findall(r"(\S+) +(\S+) +\S+ +(demo/Fig/\S+)", printed)
    assert len(scores) == 4
    for before, after, picture in scores:
        assert float(after) > (30 if before == "-" else float(before) + 10) and Path(picture).exists()


def test_a_wheel_holds_every_file_and_program():
    for name in ("lib", "programs"):
        shutil.copytree(ROOT / name, name, ignore=SOURCES)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, name)
    wanted = {str(file.relative_to("lib")) for file in Path("lib").rglob("*.*")}
    wanted |= {f"indri/{file}" for file in Path("programs").rglob("*.py")}
    shell(f"{sys.executable} -m pip wheel --no-deps --no-build-isolation --no-index --quiet .")
    with zipfile.ZipFile(next(Path().glob("indri-*.whl"))) as wheel:
        assert wanted <= set(wheel.namelist())
    assert set(tomllib.loads(Path("pyproject.toml").read_text())["project"]["scripts"]) == {
        "indri",
        *program_names(),
    }
