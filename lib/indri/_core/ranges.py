"""Lists of gather or trace numbers, short enough for one line."""

from collections.abc import Iterable

_MOST_RUNS = 6


def numbered(noun: str, numbers: Iterable[int]) -> str:
    """As in `gather 5`, `gathers 2-4, 9` or `gathers 1, 3, 5, 7, 9, 11 and 40 more`."""
    ordered = sorted(set(numbers))
    runs: list[list[int]] = []
    for number in ordered:
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    shown = ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else f"{run[0]}" for run in runs[:_MOST_RUNS])
    rest = sum(map(len, runs[_MOST_RUNS:]))
    return f"{noun}{'s' if ordered[1:] else ''} {shown}{f' and {rest} more' if rest else ''}"
