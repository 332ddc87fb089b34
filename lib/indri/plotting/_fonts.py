"""Finding installed fonts for the letters that Matplotlib's own lacks."""

import unicodedata
from collections.abc import Iterator
from contextlib import suppress

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from indri._core.errors import warn

_HOUSE_FONT = "DejaVu Sans"
_MOST_NAMED_LETTERS = 8


def _lacking(font: FT2Font, letters: set[str]) -> set[str]:
    return {letter for letter in letters if not font.get_char_index(ord(letter))}


def _installed() -> Iterator[tuple[str, FT2Font]]:
    """Upright regular faces come first. Matplotlib's own list would miss fonts newer than its cache."""
    paths = sorted(font_manager.findSystemFonts())
    for regular in (True, False):
        for path in paths:
            with suppress(OSError, RuntimeError):
                font = FT2Font(path)
                # A last-resort font has a box for every letter.
                usable = font.scalable and "lastresort" not in font.family_name.lower().replace(" ", "")
                if usable and (font.style_name in ("Regular", "Book", "Normal")) == regular:
                    yield path, font


def _fallbacks(letters: set[str]) -> tuple[list[str], set[str]]:
    """The families that have some of `letters`, and the letters that none has."""
    families = []
    for path, font in _installed():
        if (left := _lacking(font, letters)) != letters:
            if all(known.fname != path for known in font_manager.fontManager.ttflist):
                font_manager.fontManager.addfont(path)
            families.append(font_manager.ttfFontProperty(font).name)
            letters = left
        if not letters:
            break
    return families, letters


def choose_fonts(page: Figure) -> None:
    """Give the page's text fallback fonts where it needs them, and warn of what still cannot be drawn."""
    texts = [text for text in page.findobj(Text) if not text.get_text().isascii()]
    letters = {letter for text in texts for letter in text.get_text() if letter.isprintable()}
    if mpl.__version_info__ < (3, 11) and any(unicodedata.bidirectional(c) in ("R", "AL") for c in letters):
        warn("this Matplotlib draws right-to-left text backwards and unjoined; install 3.11 or later")
    if not (letters := _lacking(font_manager.get_font(font_manager.findfont(_HOUSE_FONT)), letters)):
        return
    families, letters = _fallbacks(letters)
    for text in texts:
        text.set_fontfamily([_HOUSE_FONT, *families])
    if letters:
        named = " ".join(sorted(letters)[:_MOST_NAMED_LETTERS])
        more = " and others" if len(letters) > _MOST_NAMED_LETTERS else ""
        warn(f"no installed font has {named}{more}, so boxes are drawn; install one that does, such as Noto")
