"""Declaring a program's parameters. Parsing, the help page and the reference all come from here.

Each function makes a `Parameter`, but is typed as the value that `par.name` has once it is parsed:

    class Parameters(cli.Parameters):
        niter = cli.integer(None, "iterations (default: from the data)", least=1)
"""

import re
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple, TypeVar

from indri._core.errors import IndriError, check_choice, check_range, warn
from indri.rsf import parse_float, parse_int

Int = TypeVar("Int", int, int | None)
Float = TypeVar("Float", float, float | None)
Text = TypeVar("Text", str, str | None)
Bool = TypeVar("Bool", bool, bool | None)
Ints = TypeVar("Ints", tuple[int, ...], tuple[int, ...] | None)
Floats = TypeVar("Floats", tuple[float, ...], tuple[float, ...] | None)
Convert = Callable[[str, str], Any]

_YES = ("y", "yes", "true", "on", "1")
_NO = ("n", "no", "false", "off", "0")
_LONGEST_LIST = 100_000


class Parameter(NamedTuple):
    kind: str
    default: object
    meaning: str
    convert: Convert
    unit: str = ""
    choices: Sequence[str] = ()


def _declare(*fields: Any, **named: Any) -> Any:
    return Parameter(*fields, **named)


def _numeric(parse: Callable[[str], float | None], wanted: str, bounds: dict[str, float]) -> Convert:
    def convert(name: str, word: str) -> float:
        value = parse(word)
        if value is None:
            raise IndriError(f"{name}={word} is not {wanted}; give one")
        check_range(name, value, **bounds)
        return value

    return convert


def _listed(convert_one: Convert) -> Convert:
    def convert(name: str, word: str) -> tuple[Any, ...]:
        values: list[Any] = []
        if word.endswith(","):
            raise IndriError(f"{name}={word} ends in a comma; write a list without spaces, as in 1,2")
        for item in word.split(","):
            repeat = re.fullmatch(r"([1-9][0-9]{0,8})[x*](.+)", item)
            count, item = (int(repeat[1]), repeat[2]) if repeat else (1, item)
            if len(values) + count > _LONGEST_LIST:
                raise IndriError(f"{name}= has over {_LONGEST_LIST} values; give fewer")
            values += [convert_one(name, item)] * count
        return tuple(values)

    return convert


def integer(default: Int, meaning: str, unit: str = "", **bounds: float) -> Int:
    """`bounds` are `least`, `above`, `most` and `below`, here and for the other numbers."""
    return _declare("int", default, meaning, _numeric(parse_int, "a whole number", bounds), unit)


def number(default: Float, meaning: str, unit: str = "", **bounds: float) -> Float:
    return _declare("float", default, meaning, _numeric(parse_float, "a number", bounds), unit)


def integers(default: Ints, meaning: str, unit: str = "", **bounds: float) -> Ints:
    """Separated by commas; `3x7` and `3*7` mean 7,7,7."""
    return _declare("ints", default, meaning, _listed(_numeric(parse_int, "a whole number", bounds)), unit)


def numbers(default: Floats, meaning: str, unit: str = "", **bounds: float) -> Floats:
    return _declare("floats", default, meaning, _listed(_numeric(parse_float, "a number", bounds)), unit)


def flag(default: Bool, meaning: str) -> Bool:
    def convert(name: str, word: str) -> bool:
        answer = word.strip("\"' ").lower()
        if answer not in _YES + _NO:
            raise IndriError(f"{name}={word} is not yes or no; give y or n")
        return answer in _YES

    return _declare("bool", default, meaning, convert, choices=("y", "n"))


def choice(default: Text, choices: Sequence[str], meaning: str, *, listed: bool = False) -> Text:
    """With `listed`, the value may be several, between commas."""

    def convert(name: str, word: str) -> str:
        answer = word.strip("\"' ").lower()
        for each in answer.split(",") if listed else [answer]:
            check_choice(name, each, choices)
        return answer

    return _declare("string", default, meaning, convert, choices=choices)


def text(default: Text, meaning: str) -> Text:
    return _declare("string", default, meaning, lambda name, word: word)


def texts(meaning: str, separator: str = ",") -> tuple[str, ...]:
    return _declare("strings", (), meaning, lambda name, word: tuple(word.split(separator)))


def file(meaning: str) -> str | None:
    def convert(name: str, word: str) -> str:
        if not word:
            raise IndriError(f"{name}= names no file; give a path")
        if word in ("y", "n"):
            warn(f"{name}= takes a file, so {word} is its name; give one such as {name}={name}.rsf")
        return word

    return _declare("file", None, meaning, convert)


def file_names(meaning: str) -> tuple[str, ...]:
    """The words of the command line that are not `key=value`."""
    return _declare("files", (), meaning, lambda name, word: (word,))


class Parameters:
    """What every program takes. `streams` is the redirection in the synopsis; `given` is what was typed."""

    streams: ClassVar[str] = "< in.rsf > out.rsf"
    given: frozenset[str] = frozenset()
    typed: Sequence[tuple[str, str]] = ()

    par = file("text file of more key=value words, read at this place in the command")
    out = file("where the output's samples go; stdout packs them into the header file")
    datapath = text(None, "prefix of new binaries (default: ./.datapath, DATAPATH, ~/.datapath, ./)")
    nan = choice("refuse", ("refuse", "zero"), "what becomes of NaN and infinite samples in the inputs")
    memory = number(None, "most memory to use, besides Python's own (default: what there is)", "MB", above=0)

    def pick(self, *names: str) -> dict[str, Any]:
        """These values, as keyword arguments for a function that spells them alike."""
        return {name: getattr(self, name) for name in names}

    def all_of(self, name: str) -> list[Any]:
        """All the values that a key was given, in order, for the few keys whose last does not simply win."""
        convert = self.declared()[name].convert
        return [convert(name, word) for key, word in self.typed if key == name]

    @classmethod
    def declared(cls) -> dict[str, Parameter]:
        """In the order of declaration, those of base classes last."""
        found: dict[str, Parameter] = {}
        for owner in cls.__mro__:
            for name, value in vars(owner).items():
                if isinstance(value, Parameter):
                    found.setdefault(name, value)
        return found


class GatherParameters(Parameters):
    """For programs that loop over gathers."""

    threads = integer(None, "threads (default: OMP_NUM_THREADS, else all cores)", least=1, most=4096)
    cluster = text(None, "address of a Dask scheduler that takes the work; local: start one here")


class ComponentParameters(GatherParameters):
    """For programs that treat a gather's components together."""

    caxis = integer(
        None,
        "component axis; 0: none (default: the one labelled Component, else the first after 2 of length 2-4)",
        least=0,
        most=9,
    )


class VolumeParameters(ComponentParameters):
    """For programs that can take a large volume a block at a time. Their method holds so many `copies`."""

    copies: ClassVar[int] = 16

    block = integers(
        None,
        "work in overlapping blocks; sizes from axis 2 on (default: only past memory=)",
        "traces",
        least=0,
    )
