"""What a file's headers say of axis 1: its interval, origin and unit. SEG-Y has no word for the unit."""

import re
from collections.abc import Mapping

import numpy as np
from segyio import BinField

from indri._core.arrays import Array, Doubles
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.segy._file_reader import HeaderBlock, Tape
from indri.segy._key_values import scaled, time_scalar
from indri.segy._named_words import SU_WORDS, UNDER_SU_AXES, has_su_axes
from indri.segy._preamble import TEXT_BYTES
from indri.segy._words import DEAD

# The headers' milliseconds in one of each unit. Depths and nanoseconds are stored as if they were those.
MILLISECONDS = {"s": 1000, "ms": 1, "ns": 1, "m": 1, "ft": 1}
UNITS1 = tuple(MILLISECONDS)
DEPTH_UNITS = ("m", "ft")
SU_DEPTH = 130
DEPTH_CODES = (25, SU_DEPTH)  # Of trid: revision 2's, and Seismic Unix's.
_OLD_SU_DEPTH, _SU_SPECTRA, _SU_OWN = 30, (118, 119), 100
_USUAL_STEP = 4000

OWN_CARD = re.compile(r"Axis 1: n=\d+ o=\S+ d=\S+ (?:.* )?(m|km|ft|ns) *$", re.MULTILINE)
_HINTS = {
    "m or unit1=ft": r"DEPTH[ _-]DOMAIN|DOMAIN\W*DEPTH|TYPE OF DATA\W*DEPTH|(?<=\d )Depth min"
    r"|SAMPL\w* +(INT\w*|RATE)\W*[\d.]+ *(M|FT|METERS?|METRES?|FEET)\b(?!/)",
    "ns": r"\bGPR\b|PENETRATING RADAR|PICOSEC|NANOSEC",
}


def sampling_words(tape: Tape, block: HeaderBlock) -> dict[str, Array]:
    """For each trace: trid, dt, the delay in milliseconds, and SU's floats, which are 0 where not in use."""
    words = block.words
    found = {name: words[name] for name in ("trid", "dt")}
    found["delay"] = scaled(words["delrt"], time_scalar(words, tape.preamble.is_revised))
    if tape.preamble.su:
        in_use = has_su_axes(block.stored)
        for name in UNDER_SU_AXES:
            found[name] = (
                np.where(in_use, block.read(SU_WORDS[name]), 0) if in_use.any() else np.zeros(len(block))
            )
        found["offset"] = words["offset"].astype(float)
    return found


def sampling(
    tape: Tape, facts: Mapping[str, Array], dt: float | None, unit1: str | None
) -> tuple[Axis, Doubles]:
    """An axis with the interval, label and unit, and each trace's origin, from `sampling_words`."""
    live = facts["trid"][~np.isin(facts["trid"], DEAD)]
    trid = live[0] if len(live) and np.all(live == live[0]) else 1
    d1 = _constant(facts, "d1")
    unit = unit1 or _stated_unit(tape, trid in DEPTH_CODES or (trid == _OLD_SU_DEPTH and d1 > 0))
    label, factor = "Depth" if unit in DEPTH_UNITS else "Time", MILLISECONDS[unit]
    delays = facts["delay"] / factor
    if d1 > 0 and np.all(np.abs(1000 * factor * d1 - facts["dt"]) < 1) and facts["dt"].all():
        # The same interval, to more digits. Seismic Unix's programs leave f1 stale when they cut times.
        is_finer = np.abs(facts["f1"] - delays) * factor < 1
        is_given = is_finer | ((unit != "s") & (facts["f1"] != 0))
        return Axis(0, 0, dt or d1, label, unit), np.where(is_given, facts["f1"], delays)
    if d1 > 0 and (not facts["dt"].any() or unit in DEPTH_UNITS or trid > _SU_OWN):
        if unit == "s" and not unit1 and trid > _SU_OWN:
            label, unit = ("Frequency", "Hz") if trid in _SU_SPECTRA else ("", "")
        elif unit == "s" and not unit1 and not dt and d1 >= 0.1:
            warn(f"d1={d1:g} in {tape.name} is taken as seconds; give unit1= if it is not")
        return Axis(0, 0, dt or d1, label, unit), np.where(facts["f1"] != 0, facts["f1"], delays)
    step = dt or _interval(tape, facts, 1000 * factor, unit)
    if d1 > 0 and not dt:
        warn(f"{tape.name} is read at dt={step:g} {unit}, though its d1 is {d1:g}; see dt= and unit1=")
    return Axis(0, 0, step, label, unit), delays


def _constant(facts: Mapping[str, Array], name: str) -> float:
    """The value of one of SU's floats if all traces share it, else 0."""
    return float(facts[name][0]) if name in facts and not np.ptp(facts[name]) else 0


def su_trace_axis(facts: Mapping[str, Array], step: Axis) -> Axis | None:
    """Axis 2 by d2 and f2. Time data often inherit stale ones, so they must be a section."""
    d2, numbers = _constant(facts, "d2"), facts["number"]
    if not d2 or np.ptp(numbers) >= len(numbers) or np.ptp(facts["f2"]):
        return None
    if step.unit == "s" and (not _constant(facts, "d1") or np.ptp(facts["offset"])):
        return None
    return Axis(len(numbers), _constant(facts, "f2") + d2 * int(numbers[0]), d2, "X")


def _stated_unit(tape: Tape, is_depth: bool) -> str:
    text = tape.preamble._replace(content=tape.preamble.content[:TEXT_BYTES], trailer=b"").text
    if own := OWN_CARD.search(text):
        return own[1].removeprefix("k")
    if is_depth:
        return tape.unit or "m"
    for unit, hint in _HINTS.items():
        if found := re.search(hint, text, re.IGNORECASE):
            warn(
                f"{tape.name} is read in seconds, though its text header says {found[0]!r}; "
                f"give unit1={unit}, or unit1=s to insist"
            )
    return "s"


def _interval(tape: Tape, facts: Mapping[str, Array], per_unit: int, unit: str) -> float:
    """From the binary header and the traces' dt words, of which `per_unit` make one `unit`."""
    preamble, given = tape.preamble, facts["dt"][facts["dt"] != 0]
    found, counts = np.unique(given, return_counts=True)
    if len(found) == 2 and counts.min() == 1 and counts.max() > 3:
        stray, found = found[counts.argmin()], found[[counts.argmax()]]
        warn(
            f"trace {facts['number'][facts['dt'] == stray][0] + 1} of {tape.name} alone has dt={stray:g}, "
            f"which is taken for damage; leave it out with select=dt:{found[0]:g}"
        )
    if len(found) > 1:
        raise IndriError(
            f"{tape.name} has traces sampled at {found[0]:g} and at {found[1]:g} microseconds; "
            f"take one kind with select=dt:{found[0]:g}, or overrule them with dt="
        )
    if preamble.long_interval:
        return preamble.long_interval / per_unit
    own, declared = float(found[0]) if len(found) else 0, preamble.word(BinField.Interval)
    # An extension's interval, or that of one kind among traces of several, is the truer.
    is_overruled = own and (abs(own - declared) < 1 or preamble.varying)
    step = own if is_overruled else declared or own or _USUAL_STEP
    if not declared and not own:
        warn(
            f"{tape.name} gives no sample interval, so {step / per_unit:g} {unit} is assumed; set it with dt="
        )
    elif own and own != step:
        warn(
            f"{tape.name} is read at its binary header's interval of {step / per_unit:g} {unit}; "
            f"give dt={own / per_unit:g} to follow its trace headers"
        )
    return step / per_unit
