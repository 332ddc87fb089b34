"""SEG-2, SAC and miniSEED files as channels, through ObsPy."""

import math
import os
import struct
import warnings
from dataclasses import dataclass, field
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from indri._core.arrays import Array
from indri._core.errors import IndriError, collecting_warnings, warn
from indri.importing._formats import WAVEFORMS
from indri.importing._source import listed, reading

_LONGEST_TIME = 1e10
_LENGTH_UNITS = {"METERS": ("m", 1), "CENTIMETERS": ("m", 0.01), "FEET": ("ft", 1), "INCHES": ("ft", 1 / 12)}


class Piece(NamedTuple):
    """Unbroken samples, `dt` apart, from `start` seconds after their channel's time zero."""

    start: float
    dt: float
    samples: Array


@dataclass
class Channel:
    """One component of one sensor in one file.

    `zero` is the clock time in nanoseconds of the shot, or else of the first sample; SEG-2 gives none.
    `headers` has Seismic Unix's keys, with lengths in `unit`. `azimuth` is in degrees from north.
    `event` names the shot or event, where the file holds several.
    """

    path: str
    station: str
    code: str
    pieces: list[Piece]
    zero: int | None = None
    headers: dict[str, float] = field(default_factory=dict)
    unit: str = ""
    azimuth: float | None = None
    event: str = ""

    @property
    def name(self) -> str:
        words = (
            self.station or f"trace {self.headers.get('tracf', 1)}",
            self.code,
            self.event,
            "in",
            self.path,
        )
        return " ".join(filter(None, words))


def read_channels(path: str, format: str) -> list[Channel]:
    read = {"seg2": _seg2, "sac": _sac, "mseed": _mseed}[format]
    with warnings.catch_warnings(record=True) as caught, collecting_warnings() as ours:
        warnings.simplefilter("ignore")
        try:
            import obspy  # noqa: F401
        except ImportError as error:
            raise IndriError(
                f"{path} is {WAVEFORMS[format]}, which needs ObsPy; install it with pip install obspy"
            ) from error
        # libmseed only warns of damaged records. The other readers warn of what is dealt with here.
        warnings.simplefilter("always" if format == "mseed" else "ignore", UserWarning)
        # Given a name, ObsPy would expand wildcards in it or fetch it as an address.
        with reading(path, WAVEFORMS[format]), open(path, "rb") as file:
            channels = read(file, path)
    for message in ours:
        warn(message)
    if caught:
        warn(f"ObsPy says of {path}: {' '.join(str(caught[0].message).split())[:200]}")
    for channel in channels:
        channel.pieces = [piece for piece in channel.pieces if len(piece.samples)]
        if not all(0 < piece.dt < math.inf and math.isfinite(piece.start) for piece in channel.pieces):
            raise IndriError(f"{channel.name} has no valid sample interval or start; correct its header")
    if not channels or not all(channel.pieces for channel in channels):
        raise IndriError(f"{path} has no waveform, or one with no samples; check that it is whole")
    return channels


def _station(stats: Any) -> str:
    return ".".join(filter(None, (stats.network, stats.station, stats.location)))


def _mseed(file: BinaryIO, path: str) -> list[Channel]:
    import obspy

    channels: dict[str, Channel] = {}
    traces = obspy.read(file, "MSEED")
    for trace in sorted(traces, key=lambda trace: trace.stats.starttime.ns):
        stats = trace.stats
        if trace.data.dtype.kind not in "iuf" or not stats.sampling_rate:
            warn(f"{trace.id} in {path} is a log, not a waveform, and is left out")
            continue
        channel = channels.setdefault(
            trace.id, Channel(path, _station(stats), stats.channel, [], stats.starttime.ns)
        )
        channel.pieces.append(Piece((stats.starttime.ns - channel.zero) / 1e9, stats.delta, trace.data))
    # ObsPy may pass over a broken last record in silence.
    if os.path.getsize(path) % min(trace.stats.mseed.record_length for trace in traces):
        warn(f"{path} is not a whole number of records, so its last samples may be lost; check it")
    return list(channels.values())


def _sac(file: BinaryIO, path: str) -> list[Channel]:
    from obspy.io.sac import SACTrace

    trace = SACTrace.read(file, checksize=True).to_obspy_trace(round_sampling_interval=False)
    stats, header = trace.stats, trace.stats.sac
    if header.get("iftype", 1) != 1 or header.get("leven", 1) == 0:
        raise IndriError(f"{path} is not an evenly sampled time series; interpolate it in SAC first")
    if header.get("cmpinc") == 180:
        warn(f"{path} is positive downwards (cmpinc=180) and stays so; our methods take upwards as positive")
    if header.get("scale", 1) not in (0, 1):
        warn(
            "the SAC headers have a scale, which is not applied, as in SAC itself; the samples are as stored"
        )
    # Single precision holds seven digits. ObsPy's own rounding, to microseconds, would spoil 1/3000 s.
    dt = float(f"{header.delta:.7g}")
    begin, origin = (float(str(header.get(key, 0))) for key in ("b", "o"))
    if not abs(begin) + abs(origin) < _LONGEST_TIME:
        raise IndriError(f"{path} has b={begin:g} and o={origin:g}, which are no times; correct its header")
    zero = stats.starttime.ns - round(1e9 * float(header.get("b", 0))) + round(1e9 * origin)
    channel = Channel(path, _station(stats), stats.channel, [Piece(begin - origin, dt, trace.data)], zero)
    if "dist" in header:
        channel.headers, channel.unit = {"offset": 1000 * float(f"{header.dist:.7g}")}, "m"
    channel.azimuth = float(header.cmpaz) if "cmpaz" in header else None
    return [channel]


def _seg2(file: BinaryIO, path: str) -> list[Channel]:
    from obspy.io.seg2.seg2 import SEG2

    class Reader(SEG2):  # type: ignore[misc]
        def parse_free_form(self, text: bytes, words: Any) -> None:
            """Recorders spell the date in many ways, most of which stop ObsPy. It is not needed."""
            super().parse_free_form(text, words)
            words.pop("ACQUISITION_DATE", None)

        def parse_next_trace(self) -> Any:
            """ObsPy takes a trace that is cut short for a short one."""
            start = file.tell()
            (count,) = struct.unpack(self.endian + b"8xL", file.read(12))
            file.seek(start)
            if len(trace := super().parse_next_trace()) < count:
                raise EOFError("it ends within a trace")
            return trace

    channels, auxiliary = [], []
    for number, trace in enumerate(Reader().read_file(file), 1):
        words = trace.stats.seg2
        kind = words.get("TRACE_TYPE") or "SEISMIC_DATA"
        if kind.upper() in ("TEST_DATA", "UPHOLE"):
            auxiliary.append(f"{number} ({kind})")
            continue
        factor = 0 if kind.upper() == "DEAD" else float(words.get("DESCALING_FACTOR", 1)) or 1
        samples = trace.data if factor == 1 else trace.data * np.float64(factor)
        piece = Piece(float(words.get("DELAY", 0)), float(words.SAMPLE_INTERVAL), samples)
        channel = Channel(path, "", words.get("REGISTRATION_DIRECTION", ""), [piece])
        channel.unit, length = _LENGTH_UNITS.get(words.get("UNITS", "").upper(), ("", 1))
        channel.headers = _geometry(words, length) | {"tracf": number}
        channels.append(channel)
    if auxiliary:
        warn(f"the auxiliary traces of {path} are left out: {listed(auxiliary)}")
    return channels


def _geometry(words: Any, length: float) -> dict[str, float]:
    """A location is a distance along the line, or x, y and perhaps an elevation."""
    headers: dict[str, float] = {}
    for word, keys in (
        ("SOURCE_LOCATION", ("sx", "sy", "selev")),
        ("RECEIVER_LOCATION", ("gx", "gy", "gelev")),
    ):
        headers |= zip(keys, (length * float(value) for value in words.get(word, "").split()), strict=False)
    if "sx" in headers and "gx" in headers:
        along, across = headers["gx"] - headers["sx"], headers.get("gy", 0) - headers.get("sy", 0)
        headers["offset"] = math.copysign(math.hypot(along, across), max(along, across, key=abs))
    return headers
