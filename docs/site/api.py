"""The API reference: every public name, from its docstring."""

import inspect

import indri

MODULES = {
    "Methods": indri,
    "RSF files": indri.rsf,
    "SEG-Y and SU files": indri.segy,
    "Quaternions": indri.quaternion,
}


def _directive(module, name: str) -> str:
    target = f"{module.__name__}.{name}"
    if inspect.isclass(public := getattr(module, name)):
        # A named tuple's fields are described as its parameters.
        fields = ", ".join(getattr(public, "_fields", ()))
        return f".. autoclass:: {target}\n   :members:\n   :exclude-members: {fields}"
    return f".. autofunction:: {target}"


def reference() -> str:
    sections, listed = [], []
    for title, module in MODULES.items():
        names = sorted((name for name in module.__all__ if callable(getattr(module, name))), key=str.lower)
        names = [name for name in names if getattr(module, name) not in listed]
        listed += [getattr(module, name) for name in names]
        directives = "\n\n".join(_directive(module, name) for name in names)
        sections.append(f"## {title}\n\n```{{eval-rst}}\n{directives}\n```\n")
    return "\n".join(sections)
