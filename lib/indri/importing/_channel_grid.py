"""Which gather, component and sensor each channel belongs to."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from indri._core.arrays import MAX_COMPONENTS
from indri._core.errors import IndriError, warn
from indri.importing._events import by_event
from indri.importing._source import listed, natural
from indri.importing._waveform_files import Channel

# Pressure, the vertical, and then the horizontals, with east before north as x is before y.
_ORDER = "HPZVUEXRL1NYT2"
_FAMILIES = ("HPZEN", "HPZXY", "HPZRT", "HPZ12", "VLT", "VRT", "UEN")


class Place(NamedTuple):
    gather: str
    component: str
    sensor: str


class Grid(NamedTuple):
    """The names along each axis, in order, and the channels that make up each trace."""

    gathers: list[str]
    components: list[str]
    sensors: list[str]
    traces: dict[Place, list[Channel]]


def _split_names(paths: Sequence[str]) -> dict[str, tuple[str, str]]:
    """Each name's component letter and the rest of it, if the names differ in such a letter; else {}."""
    # H1 and H2 stand beside a plain Z.
    names = {path: re.sub(r"(?<![A-Za-z])[Hh](?=[12](?![0-9]))", "", path) for path in paths}
    shortest = min(map(len, names.values()))
    for at in (*range(-1, -shortest - 1, -1), *range(shortest)):
        split = {path: (name[at].upper(), f"{name[:at]}*{name[at:][1:]}") for path, name in names.items()}
        letters, rests = (set(part) for part in zip(*split.values(), strict=True))
        is_family = any(letters <= set(family) for family in _FAMILIES) and not letters <= {"1", "2"}
        if is_family and len(rests) < len(paths):
            return split
    return {}


def _component(code: str) -> str:
    """The orientation letter of a code such as BHZ, H1 or NORTH."""
    code = code.upper()
    words = {"NORTH": "N", "EAST": "E", "NS": "N", "EW": "E", "UD": "Z", "UP": "Z", "VERTICAL": "Z"}
    return words.get(code) or (code[-1:] if len(code) <= 3 else code)


def _span(channel: Channel) -> tuple[float, float]:
    zero, (first, *_), (*_, last) = (channel.zero or 0) / 1e9, channel.pieces, channel.pieces
    return zero + first.start, zero + last.start + last.dt * len(last.samples)


def _are_consecutive(channels: Sequence[Channel]) -> bool:
    """Whether each begins past the middle of the one before, as the files of a long recording do."""
    spans = sorted(map(_span, channels))
    return all(later[0] > sum(earlier) / 2 for earlier, later in itertools.pairwise(spans))


def _places(channels: Sequence[Channel], names: dict[str, str], clock: bool) -> list[Place]:
    """`names` are the files' names without their component letters."""
    plain = [Place("", _component(channel.code), channel.station) for channel in channels]
    if channels[0].zero is None:
        return _numbered(
            [place._replace(gather=names[one.path]) for place, one in zip(plain, channels, strict=True)]
        )
    shared = defaultdict(list)
    for place, channel in zip(plain, channels, strict=True):
        shared[place].append(channel)
    for place, group in shared.items():
        if len(codes := sorted({channel.code for channel in group})) > 1:
            raise IndriError(
                f"station {place.sensor} has {listed(codes)} for one component; "
                f"choose with channel={codes[0][:-1]}?"
            )
    pairs = list(zip(plain, channels, strict=True))
    if channels[0].event:
        if len({one.station for one in channels}) == 1:
            return [place._replace(sensor=one.event) for place, one in pairs]
        return [place._replace(gather=one.event) for place, one in pairs]
    if all(len(group) == 1 or (clock and _are_consecutive(group)) for group in shared.values()):
        return plain
    # The headers do not tell the traces apart, so the files must.
    if len({(one.path, one.station) for one in channels}) > len(names):
        return [place._replace(gather=names[one.path]) for place, one in pairs]
    components = Counter(place.component for place in plain)
    if len(components) == 1 or len(set(names.values())) < len(channels):
        return [place._replace(sensor=names[one.path]) for place, one in pairs]
    if len(set(components.values())) > 1:
        raise IndriError(
            "neither headers nor names tell which files share a sensor; name them as 1_Z, 1_E, 1_N"
        )
    warn("neither headers nor names tell which files share a sensor, so they are matched in order")
    return _numbered([place._replace(sensor="") for place in plain])


def _numbered(places: Sequence[Place]) -> list[Place]:
    """Sensors counted from 1 within each gather and component."""
    counters: dict[Place, itertools.count[int]] = defaultdict(lambda: itertools.count(1))
    return [place._replace(sensor=str(next(counters[place]))) for place in places]


def _rank(code: str, patterns: Sequence[str]) -> int | None:
    """The number of the first pattern that matches the code or its component letter."""
    spellings = code.upper(), _component(code)
    matches = (
        n for n, one in enumerate(patterns or "*") if any(fnmatchcase(s, one.upper()) for s in spellings)
    )
    return next(matches, None)


def channel_grid(channels: Sequence[Channel], patterns: Sequence[str], clock: bool) -> Grid:
    """`channels` are in the natural order of their files. `patterns` choose channels, and order them."""
    split = _split_names(list({channel.path: None for channel in channels}))
    # Codes that are all alike are a converter's default, and the names know better.
    if split and len({channel.code for channel in channels}) == 1:
        for channel in channels:
            channel.code = split[channel.path][0]
    codes = sorted({channel.code or "none" for channel in channels})
    if unmatched := [one for one in patterns if all(_rank(each.code, [one]) is None for each in channels)]:
        raise IndriError(f"no channel matches {unmatched[0]}; choose channel= among {listed(codes, 12)}")
    channels = [channel for channel in channels if _rank(channel.code, patterns) is not None]
    if not clock:
        channels = by_event(channels)
    ranks = {_component(channel.code): _rank(channel.code, patterns) for channel in channels}
    if len(ranks) > MAX_COMPONENTS or (len(ranks) > 1 and "" in ranks):
        raise IndriError(
            f"the channels {listed(codes, 12)} are not one set of components; choose up to four with channel="
        )
    names = {channel.path: split[channel.path][1] if split else channel.path for channel in channels}
    traces = defaultdict(list)
    for place, channel in zip(_places(channels, names, clock), channels, strict=True):
        traces[place].append(channel)
    return Grid(
        sorted({place.gather for place in traces}, key=natural),
        sorted(ranks, key=lambda one: (ranks[one], _ORDER.find(one) % 99, natural(one))),
        sorted({place.sensor for place in traces}, key=natural),
        dict(traces),
    )
