"""Traces that are not like the rest: auxiliary ones, and those whose headers are damaged.

Both functions take the `facts` that the scan has gathered of one file's selected traces.
"""

from collections.abc import Mapping

import numpy as np

from indri._core.arrays import Array, Bools
from indri._core.errors import warn
from indri._core.ranges import numbered
from indri.segy._file_reader import Tape
from indri.segy._words import DEAD

# Time break to far-field gun; the vibrator's signals; pairs of time, depth and velocity.
_AUXILIARY = (*range(4, 11), *range(18, 25))
_MOST_DAMAGED = 0.25


def left_out_as_auxiliary(
    tape: Tape, facts: Mapping[str, Array], among: Bools, keep: bool | None, is_sorted: bool
) -> Bools:
    """Unless `keep` decides, they are left out of sorted data, and kept in a file that has nothing else."""
    trid = facts["trid"]
    found = among & np.isin(trid, _AUXILIARY) & (not keep)
    if not found.any():
        return found
    leave_out = keep is False or (is_sorted and not np.all(found | ~among | np.isin(trid, DEAD)))
    codes = ", ".join(f"{code:g}" for code in np.unique(trid[found]))
    which = numbered("trace", (facts["number"][found] + 1).tolist())
    fate = "left out; auxiliary=y keeps them" if leave_out else "kept; auxiliary=n leaves them out"
    warn(f"{tape.name} has auxiliary traces such as sweeps (trid {codes}, {which}), which are {fate}")
    return found & leave_out


def mend_damaged(tape: Tape, facts: Mapping[str, Array], is_sorted: bool) -> Bools:
    """Which headers are wrong in both ns and dt, and so not to be trusted. They get the others' sampling."""
    wrong = facts["wrong_length"]
    if not wrong.any() or wrong.all():
        return np.zeros(len(wrong), bool)
    garbled: Bools = wrong & ~np.isin(facts["dt"], facts["dt"][~wrong])
    for name in facts.keys() - {"number", "wrong_length", "trwf"}:
        facts[name][garbled] = facts[name][wrong.argmin()]
    # Where lengths are declared fixed, some writers count each trace's live samples in ns.
    if garbled.any() or not tape.preamble.is_fixed or wrong.mean() <= _MOST_DAMAGED:
        which = numbered("trace", (facts["number"][wrong] + 1).tolist())
        is_lost = garbled.any() and is_sorted
        warn(
            f"{tape.name} has a damaged header in {which}, and is read with {tape.length} samples "
            f"throughout; {'a trace whose keys are lost is left out' if is_lost else 'check the data there'}"
        )
    return garbled
