"""The site: the repository's Markdown, with the book's results and the API reference added as it is read."""

import re
import shutil
import sys
from pathlib import Path

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml

import indri

sys.path.append(str(Path(__file__).parent))
import api
import gallery

project, release = "Indri", indri.__version__
extensions = ["myst_parser", "sphinx_design", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "book/**.md"]
exclude_patterns = [".*", "build", "site", "data", "lib", "tests"]
myst_enable_extensions = ["colon_fence", "dollarmath"]
myst_heading_anchors = 3
smartquotes = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_google_docstring = napoleon_use_param = napoleon_use_rtype = False
napoleon_use_ivar = True
default_role, highlight_language = "code", "none"

html_theme, html_title = "furo", "Indri"
html_static_path, html_css_files = ["static"], ["site.css"]
html_math_renderer = "mathml"
html_copy_source = html_show_copyright = html_scaled_image_link = False


def _contents(readme: str) -> str:
    """The sidebar follows the README's table of pages, a section for each row."""
    sections = []
    for topic, cell in re.findall(r"(?m)^\| (.+?) \| (\[.+) \|$", readme.partition("## Manual")[2]):
        pages = "\n".join(re.findall(r"\]\(([^)#]+)\.md\)", cell))
        sections.append(f"```{{toctree}}\n:caption: {topic}\n:hidden:\n{pages}\n```")
    return "\n\n".join(sections)


def _complete(app, name: str, source: list[str]) -> None:
    if name == root_doc:
        source[0] += "\n" + _contents(source[0])
    elif name == "docs/api":
        source[0] += "\n" + api.reference()
    elif name.startswith("book/"):
        source[0] += "\n" + gallery.results(Path(app.srcdir, name).parent, Path(app.srcdir))


def _write_math(translator, node) -> None:
    """As MathML, which browsers draw themselves, so that the site needs no network."""
    block = isinstance(node, nodes.math_block)
    math = tex2mathml(node.astext().strip(), as_block=block)
    translator.body.append(f'<div class="equation">{math}</div>' if block else math)
    raise nodes.SkipNode


def _add_index(app, error: Exception | None) -> None:
    if not error:
        shutil.copy(Path(app.outdir, "README.html"), Path(app.outdir, "index.html"))


def setup(app) -> None:
    app.add_html_math_renderer("mathml", (_write_math, None), (_write_math, None))
    app.connect("source-read", _complete)
    app.connect("build-finished", _add_index)
