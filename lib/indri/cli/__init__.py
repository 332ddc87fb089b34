"""The frame that every program is written in. Internal: its names may change between releases.

A program is a module whose docstring is its help page, with a class `Parameters` and a function
`main(par, job)`.
"""

from indri.cli._feeds import GatherNumbers
from indri.cli._job import Job
from indri.cli._layout import (
    Layout,
    component_axis,
    component_layout,
    gather_layout,
    not_components,
    panel_layout,
)
from indri.cli._parameters import (
    ComponentParameters,
    GatherParameters,
    Parameters,
    VolumeParameters,
    choice,
    file,
    file_names,
    flag,
    integer,
    integers,
    number,
    numbers,
    text,
    texts,
)
from indri.cli._saved import save_axis, saved_axis
from indri.cli._volumes import run_on_volumes

__all__ = [
    "ComponentParameters",
    "GatherNumbers",
    "GatherParameters",
    "Job",
    "Layout",
    "Parameters",
    "VolumeParameters",
    "choice",
    "component_axis",
    "component_layout",
    "file",
    "file_names",
    "flag",
    "gather_layout",
    "integer",
    "integers",
    "not_components",
    "number",
    "numbers",
    "panel_layout",
    "run_on_volumes",
    "save_axis",
    "saved_axis",
    "text",
    "texts",
]
