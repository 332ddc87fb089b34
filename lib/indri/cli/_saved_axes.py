"""Axes that a transform keeps in extra header keys, so that its inverse needs no parameters."""

from indri._core.axis import Axis
from indri.rsf import Header, Value


def save_axis(prefix: str, number: int, axis: Axis) -> dict[str, Value]:
    """Keys such as `qft_o1`, for the axis that was axis `number`."""
    return {f"{prefix}_{field}{number}": value for field, value in axis._asdict().items()}


def saved_axis(header: Header, prefix: str, number: int) -> Axis | None:
    return header.axis(number, f"{prefix}_") if f"{prefix}_n{number}" in header else None
