"""What every reader takes and gives, whatever the kind of file."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from indri._core.arrays import Array, Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError


@dataclass
class Source:
    """Samples as they are stored, and perhaps still on disk, with what their file says of them.

    `samples` has time last, and `axes` time first; axes that the file does not describe are None or left
    out. `headers` maps Seismic Unix's header keys to a value for each trace. `notes` tell what was chosen.
    `decode` gives the values of stored samples whose type NumPy lacks.
    """

    name: str
    samples: Array
    axes: Sequence[Axis | None] = ()
    headers: dict[str, Doubles] = field(default_factory=dict)
    keys: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    decode: Callable[[Array], Array] | None = None


@contextmanager
def reading(path: str, kind: str) -> Iterator[None]:
    """Turn whatever another library's parser raises on a damaged file into one line."""
    try:
        yield
    except IndriError:
        raise
    except Exception as error:
        reason = " ".join(str(error).replace(";", ",").split())[:160] or type(error).__name__
        raise IndriError(f"cannot read {path} as {kind} ({reason}); check that it is whole") from error


def check_memory(size: float, limit: float) -> None:
    if size > limit:
        raise IndriError(
            f"these files are read whole, taking {size / 1e6:.3g} MB of the {limit / 1e6:.3g} allowed; "
            "raise memory=, import fewer, or save them as .npy, which streams"
        )


def natural(name: str) -> list[str | int]:
    """A key that sorts SAC_2 before SAC_10."""
    return [int(part) if odd % 2 else part for odd, part in enumerate(re.split(r"([0-9]{1,99})", name))]


def listed(names: Sequence[str], most: int = 6) -> str:
    return ", ".join(names if len(names) <= most else [*names[: most - 2], "...", names[-1]])


def spelt(shape: Sequence[int]) -> str:
    return " x ".join(map(str, shape)) or "1"
