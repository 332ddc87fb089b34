"""The frame of the scripts that draw what no program can: `python script.py Fig/NAME.png`."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

_STYLE = {"font.size": 10, "axes.titlesize": 11, "image.cmap": "gray_r", "legend.frameon": False}


def page(width: float, height: float, rows: int = 1, columns: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A figure of that size in inches, and its axes as `Figure.subplots` gives them."""
    figure = Figure((width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def draw(functions: Mapping[str, Any]) -> None:
    """Save the figure that the function named as the target returns: fig3_14 for Fig/fig3-14.png."""
    target = Path(sys.argv[1])
    with matplotlib.style.context(["default", _STYLE]):
        functions[target.stem.replace("-", "_")]().savefig(target, dpi=150, metadata={"Software": None})
