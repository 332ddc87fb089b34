"""The one rule that decides every claim of the book."""

import math

from indri._core.errors import IndriError

HOLDS, TIE, FAILS, UNTESTABLE = "holds", "a tie", "does not hold", "cannot be tested here"
MARGIN = 0.05


def _lead(value: float, other: float, unit: str) -> int:
    """1 if `value` is above `other` by more than the margin, -1 if below, else 0. In dB, it is of energy."""
    if math.isnan(value) or math.isnan(other):
        raise IndriError("a claim's check gave NaN; mend the flow that measures it")
    if unit == "dB":
        tied = math.isclose(value, other, abs_tol=10 * math.log10(1 + MARGIN))
    else:
        tied = math.isclose(value, other, rel_tol=MARGIN)
    return 0 if tied else 1 if value > other else -1


def verdict(claimed: float, rival: float, baseline: float, *, unit: str, lower: bool, match: bool) -> str:
    """A method that does not beat the trivial baseline fails. Otherwise it is judged against its rival."""
    sign = -1 if lower else 1
    if sign * _lead(claimed, baseline, unit) <= 0:
        return FAILS
    return {1: HOLDS, 0: HOLDS if match else TIE, -1: FAILS}[sign * _lead(claimed, rival, unit)]
