"""The one error and the one warning, and the checks of arguments that raise the error."""

import math
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class IndriError(ValueError):
    """Input that cannot be processed. It is a `ValueError` whose message is one line: ``cause; remedy``.

    Examples
    --------
    >>> try:
    ...     indri.synth(dt=0)
    ... except indri.IndriError as error:
    ...     print(error)
    dt=0 is out of range; give a value above 0
    """


class IndriWarning(UserWarning):
    """The result is usable, but not all that was asked for. It is a `UserWarning`.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     empty = indri.synth(t=800)  # milliseconds, by mistake
    >>> caught[0].category is indri.IndriWarning
    True
    """


_collected: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


def warn(message: str) -> None:
    if (collected := _collected.get()) is not None:
        collected.append(message)
    else:
        warnings.warn(message, IndriWarning, stacklevel=3)


@contextmanager
def collecting_warnings() -> Iterator[list[str]]:
    """Gather what `warn` says, for work that runs where the user cannot see. Safe among threads."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        raise IndriError(f"{name}={value} is not known; use one of {', '.join(choices)}")


def check_range(
    name: str,
    value: float | None,
    *,
    least: float | None = None,
    above: float | None = None,
    most: float | None = None,
    below: float | None = None,
) -> None:
    """Refuse a value that is not finite or breaks a bound. None, meaning "not given", passes."""
    if value is None:
        return
    if not math.isfinite(value):
        raise IndriError(f"{name}={value} is not a finite number; give one")
    if (
        (least is not None and value < least)
        or (above is not None and value <= above)
        or (most is not None and value > most)
        or (below is not None and value >= below)
    ):
        bounds = {"at least": least, "above": above, "at most": most, "below": below}
        wanted = " and ".join(f"{words} {bound:g}" for words, bound in bounds.items() if bound is not None)
        raise IndriError(f"{name}={value:g} is out of range; give a value {wanted}")
