"""Carrying text and file names unchanged through `rsf.proj`, SCons and the shell, which each rewrite some."""

import re
import shlex
from collections.abc import Sequence
from typing import Any

from SCons.Util import flatten

from indri.proj._commands import QUOTED, TOKEN

_FILE_VARIABLES = {"SOURCE", "SOURCES", "TARGET", "TARGETS"}
_TEXT_PARAMETER = re.compile(r"""["']?(titles?|group|text|arrow|box|\w*label\d?|\w*unit\d?)=""")
_PLAIN_NAME = re.compile(r"[\w@%+=:,./-]*")
_PIECE = re.compile(rf"(?P<quoted>{QUOTED})|(?:\\.|[^\"'])+", re.DOTALL)
_SPECIAL = re.compile(
    r"(?P<escape>\\(?:\$\$|.))|(?P<doubled>\$\$(?P<shell>\(|\{?\w+)?)"
    r"|\$\{(?P<braced>[A-Za-z_][^}]*)\}|\$(?P<bare>[A-Za-z_][\w.]*)|[$`]"
)


def listed(names: Any) -> list[str]:
    """A string holds names between spaces; a list holds them whole."""
    return names.split() if isinstance(names, str) else list(map(str, flatten(names or [])))


def _unspaced(text: str, quote: str) -> str:
    """Empty quotes part what SCons would respace: a run of spaces, and a `$` after `<`, `>` or `|`."""
    return re.sub(r"(?<= )(?= )|(?<=[<>|])(?=\$)", 2 * quote, text)


def _shell_names(files: Any, quote: str) -> str:
    """File names for a place in a command where `quote` is open."""
    words = [_unspaced(shlex.quote(str(file)).replace("$", "$$"), "'") for file in flatten([files])]
    return quote + f"{quote} {quote}".join(words) + quote


class Quoting:
    """Words that need care travel in construction variables, which `rsf.proj` does not look into."""

    def __init__(self, project: Any) -> None:
        project["ESCAPE"] = shlex.quote
        project["_indri_names"] = _shell_names
        self._project = project
        self._built_in = set(project.Dictionary())
        self._held: dict[str, str] = {}

    def names(self, names: Sequence[str]) -> list[str]:
        """File names with each `$` kept, unless it starts a variable that the SConstruct has set."""
        dollar = r"\$\$|\$(?=\{?(\w*))"
        return [re.sub(dollar, lambda m: "$" if self._is_set(m[1]) else "$$", name) for name in names]

    def command(self, flow: str, files: Sequence[str]) -> str:
        odd_names = not all(map(_PLAIN_NAME.fullmatch, files))
        return TOKEN.sub(lambda token: self._word(token[0], odd_names), flow)

    def _is_set(self, name: str | None) -> bool:
        return name in self._project and name not in self._built_in

    def _word(self, word: str, odd_names: bool) -> str:
        # Unquoted, a backquote or `$$(` starts a command that runs on past this word.
        is_text = bool(_TEXT_PARAMETER.match(word)) and not re.match(r"\w+=(`|\$\$$)", word)
        safe = _PIECE.sub(lambda piece: self._piece(piece, is_text, odd_names), word)
        if safe == word and (word in ("|", "&&", "&") or not re.search(r"[|&]|[^\S ]", word)):
            return word
        variable = self._held.setdefault(safe, f"_indri_word{len(self._held)}")
        self._project[variable] = safe
        return f"${{{variable}}}"

    def _piece(self, piece: re.Match[str], is_text: bool, odd_names: bool) -> str:
        """One quoted or unquoted part of a word, as SCons must be given it."""
        quote = piece[0][0] if piece["quoted"] else ""
        shield = "\\" if is_text and quote != "'" else ""

        def rewrite(found: re.Match[str]) -> str:
            if found["escape"]:
                return "\\$$" if "$" in found[0] else found[0]
            if found["doubled"]:
                wanted = found["shell"] == "(" or (found["shell"] or "").lstrip("{") in self._project["ENV"]
                return found[0] if wanted else shield + found[0]
            expression = found["braced"] or found["bare"] or ""
            name = re.split(r"\W", expression)[0]
            if name in _FILE_VARIABLES:
                return f"${{_indri_names({expression}, {quote!r})}}" if odd_names else found[0]
            if (not is_text and (not quote or name in self._project)) or self._is_set(name):
                return found[0]
            return re.sub("[$`]", lambda sign: shield + sign[0].replace("$", "$$"), found[0])

        return _unspaced(_SPECIAL.sub(rewrite, re.sub(r"\s*\n\s*", " ", piece[0])), quote)
