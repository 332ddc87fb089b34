"""From the words of a command line, and of par files, to a program's parameters."""

from collections.abc import Collection, Iterator, Sequence
from typing import TypeVar

from indri._core.errors import IndriError, warn
from indri.cli._par_file import read_par
from indri.cli._parameters import Parameters

Declared = TypeVar("Declared", bound=Parameters)

# Added to a command by SCons, sfomp, sfmpi, sfdottest and sfconjgrad.
_ADDED_BY_MADAGASCAR = frozenset(
    ["--dryrun", "--readwrite", "mod", "dat", "adj", "split", "join", "icpu", "ncpu", "tmpdatapath"]
)
_DEEPEST_PAR = 16


def _expanded(
    settings: Iterator[tuple[str, str]], known: Collection[str], depth: int
) -> Iterator[tuple[str, str]]:
    for key, value in settings:
        if key != "par":
            yield key, value
        elif depth < _DEEPEST_PAR:
            yield from _expanded(read_par(value, known), known, depth + 1)
        else:
            raise IndriError(f"par={value} includes itself; remove that word from it")


def parse(declaration: type[Declared], words: Sequence[str]) -> Declared:
    """The last value of a key wins. Bad values are errors, and unknown keys warnings."""
    declared = declaration.declared()
    settings = [word.partition("=") for word in words]
    typed = list(_expanded(((key, value) for key, equals, value in settings if equals), declared, 0))
    values = dict(typed)
    if "--out" in values:
        values.setdefault("out", values.pop("--out"))
    for key in values.keys() - declared.keys() - _ADDED_BY_MADAGASCAR:
        warn(f"{key}= is not a parameter and is ignored; {_suggestion(key, declared)}")

    par = declaration()
    par.given = frozenset(values.keys() & declared.keys())
    par.typed = typed
    plain_words = tuple(word for word, equals, _ in settings if not equals)
    for name, parameter in declared.items():
        if name in values:
            value = parameter.convert(name, values[name])
        elif parameter.kind == "files":
            value, plain_words = plain_words, ()
        else:
            value = parameter.default
        setattr(par, name, value)
    if plain_words:
        raise IndriError(f"{plain_words[0]} is not key=value; write pairs without spaces, and input after <")
    return par


def _suggestion(key: str, known: Collection[str]) -> str:
    from difflib import get_close_matches

    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(key.lower(), by_lower_case, 1, 0.5)
    return f"did you mean {by_lower_case[nearest[0]]}=?" if nearest else "see --help"
