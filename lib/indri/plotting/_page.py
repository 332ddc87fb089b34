"""The page: one style whatever the user's Matplotlib settings, a grid of panels, and reproducible files."""

import io
import textwrap
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from indri._core.errors import IndriError

# Okabe and Ito's, which stay distinct to colour-blind readers.
_CURVE_COLOURS = ["#000000", "#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
_STYLE = {
    "text.parse_math": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "figure.titlesize": 11,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "legend.framealpha": 0.9,
    "legend.edgecolor": "none",
    "figure.constrained_layout.w_pad": 0.06,
    "figure.constrained_layout.h_pad": 0.06,
    "pdf.fonttype": 42,
    "svg.hashsalt": "indri",
    "axes.prop_cycle": f"cycler(color={_CURVE_COLOURS})",
}
_NO_DATES = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_MOST_PIXELS = 100e6
_LETTERS_PER_INCH = 12
_MOST_LINES = 4


@contextmanager
def house_style() -> Iterator[None]:
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    with mpl.rc_context(defaults | _STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        # `choose_fonts` says this once, where Matplotlib says it for every letter.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        yield


class Page(Figure):
    """Ticks and their labels are made at drawing time, so saving needs the style too."""

    def savefig(self, fname: Any, **options: Any) -> None:
        kind = options.get("format") or str(fname).rpartition(".")[2].lower()
        options.setdefault("metadata", _NO_DATES.get(kind))
        with house_style():
            super().savefig(fname, **options)

    def encoded(self, kind: str) -> bytes:
        """The bytes of a png, pdf or svg file."""
        file = io.BytesIO()
        if kind != "png":
            self.savefig(file, format=kind)
            return file.getvalue()
        from PIL import Image

        canvas = FigureCanvasAgg(self)
        with house_style():
            canvas.draw()  # type: ignore[no-untyped-call]
        image = Image.frombytes("RGBA", canvas.get_width_height(), canvas.buffer_rgba())  # type: ignore[no-untyped-call]
        red, green, blue, _ = (band.tobytes() for band in image.split())
        # Matplotlib always writes four channels. Grey pictures need one, and half the bytes.
        image.convert("L" if red == green == blue else "RGB").save(file, "png", dpi=(self.dpi, self.dpi))
        return file.getvalue()

    def _repr_png_(self) -> bytes:
        """Notebooks show this without pyplot."""
        return self.encoded("png")


def new_page(
    filled: Sequence[bool],
    ncol: int,
    cell: tuple[float, float],
    width: float | None,
    height: float | None,
    dpi: float,
) -> tuple[Page, dict[int, Axes]]:
    """Axes at the `filled` places, in rows of `ncol`. Each is about `cell` inches unless sizes are given."""
    nrow = -(-len(filled) // ncol)
    size = (width or 0.7 + ncol * cell[0], height or 0.6 + nrow * cell[1])
    if size[0] * size[1] * dpi**2 > _MOST_PIXELS:
        raise IndriError(
            f"the picture would be {size[0] * dpi:.0f} x {size[1] * dpi:.0f} pixels; "
            "lower dpi=, or width= and height=, which are in inches"
        )
    page = Page(size, dpi, layout="constrained")
    grid = page.add_gridspec(nrow, ncol)
    return page, {number: page.add_subplot(grid[number]) for number, used in enumerate(filled) if used}


def _is_drawn(letter: str) -> bool:
    """Joiners and marks of direction have no shape, but Persian and other scripts are spelt with them."""
    return letter.isprintable() or letter in "\u200c\u200d\u200e\u200f"


def fitted(text: str, inches: float) -> str:
    """Printable text, in lines that fit this width."""
    lines = ["".join(c if _is_drawn(c) else " " for c in line) for line in text.split("\n")]
    wide = sum(unicodedata.east_asian_width(c) in "WF" for c in text) / max(len(text), 1)
    letters = max(int(inches * _LETTERS_PER_INCH / (1 + wide)), 8)
    return "\n".join(textwrap.fill(line, letters, max_lines=_MOST_LINES, placeholder="...") for line in lines)
