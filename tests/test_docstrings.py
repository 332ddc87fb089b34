"""Every public name has a numpydoc docstring that fits its signature, with an example that runs."""

import dataclasses
import doctest
import inspect
import re

import numpy as np
import pytest

import indri

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (indri, indri.rsf, indri.segy, indri.quaternion)
    for name in module.__all__
    if callable(getattr(module, name))
}
MEMBERS = {
    f"{owner}.{name}": member
    for owner, public in PUBLIC.items()
    if inspect.isclass(public)
    for name, member in vars(public).items()
    if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property))
}
DOCUMENTED = PUBLIC | MEMBERS


def sections_of(public):
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(public.__doc__))
    return dict(zip(parts[::2], parts[1::2], strict=True))


def arguments_of(public):
    if isinstance(public, property) or (inspect.isclass(public) and issubclass(public, Exception)):
        return []
    return [name for name in inspect.signature(public).parameters if name != "self" and name[0] != "_"]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_docstring_opens_with_one_line_and_describes_each_argument(name):
    public = DOCUMENTED[name]
    assert re.match(r".+\.(\n\n|$)", inspect.cleandoc(public.__doc__))
    heading = "Attributes" if dataclasses.is_dataclass(public) else "Parameters"
    entries = re.findall(r"(?m)^(\S.*?) : .+\n    \S", sections_of(public).get(heading, ""))
    described = [word.lstrip("*") for entry in entries for word in entry.split(", ")]
    assert sorted(described) == sorted(arguments_of(public))


@pytest.mark.parametrize("name", [name for name, public in DOCUMENTED.items() if inspect.isfunction(public)])
def test_a_function_says_what_it_returns(name):
    function = DOCUMENTED[name]
    gives_nothing = function is indri.use_threads or function.__annotations__["return"] is None
    assert ("Returns" in sections_of(function)) != gives_nothing


@pytest.mark.filterwarnings("error::indri.IndriWarning")
@pytest.mark.parametrize(
    "name", [*PUBLIC, *(name for name in MEMBERS if ">>>" in (MEMBERS[name].__doc__ or ""))]
)
def test_an_example_runs(name):
    text = sections_of(DOCUMENTED[name])["Examples"]
    example = doctest.DocTestParser().get_doctest(text, {"indri": indri, "np": np}, name, None, None)
    report = []
    failed, tried = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert tried and not failed, "".join(report)
