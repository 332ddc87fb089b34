"""Self-locating files, packed with `struct` from the standard's byte positions."""

import math
import struct
from pathlib import Path

import numpy as np
import pytest

WORDS = {
    "tracl": (1, "i"),
    "fldr": (9, "i"),
    "tracf": (13, "i"),
    "cdp": (21, "i"),
    "trid": (29, "h"),
    "offset": (37, "i"),
    "scalco": (71, "h"),
    "sx": (73, "i"),
    "sy": (77, "i"),
    "gx": (81, "i"),
    "gy": (85, "i"),
    "delrt": (109, "h"),
    "mute": (113, "h"),
    "ns": (115, "H"),
    "dt": (117, "H"),
    "cdpx": (181, "i"),
    "cdpy": (185, "i"),
    "iline": (189, "i"),
    "xline": (193, "i"),
    "sctrh": (215, "h"),
}
TYPES = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}


def ibm(value):
    exponent = math.floor(math.log2(abs(value)) / 4) + 1 if value else -64
    return (value < 0) << 31 | (exponent + 64) << 24 | round(abs(value) / 16.0**exponent * 2**24)


def make_tape(name, data, *, su=False, endian="big", code=5, extended=(), binary=(), **words):
    """`words` are one value or one a trace. `binary` holds (position, struct code, value)."""
    order = ">" if endian == "big" else "<"
    content = bytearray()
    if not su:
        content += "C 1 A TEST LINE".ljust(3200).encode("cp037") + bytes(400)
        usual = [(3217, "H", 4000), (3221, "H", len(data[0])), (3225, "H", code), (3505, "h", len(extended))]
        for position, kind, value in [*usual, (3501, "B", 1), *binary]:
            struct.pack_into(order + kind, content, position - 1, value)
        content += b"".join(text.ljust(3200).encode() for text in extended)
    for number, trace in enumerate(data):
        header = bytearray(240)
        for key, values in {"tracl": number + 1, "trid": 1, "ns": len(trace), "dt": 4000, **words}.items():
            value = int(np.broadcast_to(values, len(data))[number])
            struct.pack_into(order + WORDS[key][1], header, WORDS[key][0] - 1, value)
        stored = [ibm(float(value)) for value in trace] if code == 1 else trace
        content += header + np.array(stored).astype(order + TYPES.get(code, "u4")).tobytes()
    Path(name).write_bytes(content)
    return name


@pytest.fixture(scope="session")
def tape():
    return make_tape
