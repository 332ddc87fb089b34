"""A program's page, made from its docstring and its declared parameters."""

import textwrap
from importlib import import_module
from typing import NamedTuple

from indri._core.version import __version__
from indri.cli._catalogue import program_names
from indri.cli._parameters import Parameter, Parameters


class Page(NamedTuple):
    """A program's docstring is its summary, any comments, and then `Examples:` with indented commands."""

    name: str
    summary: str
    comments: str
    examples: str
    streams: str
    parameters: dict[str, Parameter]

    @property
    def synopsis(self) -> str:
        shared = Parameters.declared()
        words = [setting(*entry) for entry in self.parameters.items() if entry[0] not in shared]
        return " ".join([self.name, self.streams, *words])


def page_of(name: str) -> Page:
    module = import_module(f"indri.programs.{name}")
    prose, _, examples = (module.__doc__ or "").partition("\nExamples:\n")
    summary, _, comments = prose.partition("\n")
    declaration = module.Parameters
    examples = textwrap.dedent(examples).strip()
    explained = {key: parameter for key, parameter in declaration.declared().items() if parameter.meaning}
    return Page(name, summary, comments.strip(), examples, declaration.streams, explained)


def setting(name: str, parameter: Parameter) -> str:
    """`name=default`, as it would be typed."""
    return f"[{name} ...]" if parameter.kind == "files" else f"{name}={_spelt(parameter.default)}"


def _spelt(value: object) -> str:
    match value:
        case None:
            return ""
        case bool():
            return "y" if value else "n"
        case float():
            return f"{value:g}"
        case tuple():
            return ",".join(map(_spelt, value))
    return str(value)


def description(parameter: Parameter) -> str:
    note = "/".join(parameter.choices) or parameter.unit
    return f"[{note}] {parameter.meaning}" if note else parameter.meaning


def self_documentation(name: str) -> str:
    """The page under the headings that Madagascar's programs use."""
    page = page_of(name)
    entries = [
        textwrap.fill(
            f"{parameter.kind:8}{setting(key, parameter):18} {description(parameter)}",
            104,
            subsequent_indent=" " * 27,
            break_long_words=False,
        )
        for key, parameter in page.parameters.items()
    ]
    sections = {
        "NAME": name,
        "DESCRIPTION": page.summary,
        "SYNOPSIS": textwrap.fill(page.synopsis, 104, subsequent_indent="    "),
        "COMMENTS": page.comments,
        "PARAMETERS": "\n".join(entries),
        "EXAMPLES": page.examples,
        "VERSION": f"Indri {__version__}",
    }
    return "".join(f"{title}\n{textwrap.indent(body, chr(9))}\n" for title, body in sections.items() if body)


def program_list() -> str:
    lines = [f"{name:20}{page_of(name).summary}" for name in program_names()]
    return "\n".join([f"Indri {__version__}. Run a program with --help for its page.", "", *lines, ""])
