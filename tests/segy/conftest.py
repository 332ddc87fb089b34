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
    "counit": (89, "h"),
    "delrt": (109, "h"),
    "mute": (113, "h"),
    "ns": (115, "H"),
    "dt": (117, "H"),
    "trwf": (169, "h"),
    "cdpx": (181, "i"),
    "cdpy": (185, "i"),
    "iline": (189, "i"),
    "xline": (193, "i"),
    "sctrh": (215, "h"),
    **{name: (181 + 4 * number, "f") for number, name in enumerate(("d1", "f1", "d2", "f2"))},
    "il": (181, "h"),
    "xl": (183, "h"),
}
ORDERS = {"big": ">", "little": "<"}
TYPES = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 12: "u8", 16: "u1"}


def ibm(value):
    exponent = math.floor(math.log2(abs(value)) / 4) + 1 if value else -64
    return (value < 0) << 31 | (exponent + 64) << 24 | round(abs(value) / 16.0**exponent * 2**24)


def packed(trace, code, endian):
    if code in (7, 15):
        return b"".join(int(value).to_bytes(3, endian, signed=code == 7) for value in trace)
    stored = [ibm(float(value)) for value in trace] if code == 1 else trace
    return np.array(stored).astype(ORDERS[endian] + TYPES.get(code, "u4")).tobytes()


def make_tape(
    name,
    data,
    *,
    su=False,
    endian="big",
    code=5,
    extended=(),
    binary=(),
    gap=b"",
    more=(),
    trailer=b"",
    **words,
):
    """`words` are one value or one a trace. `binary` holds (position, struct code, value).

    `gap` comes before the traces, and `more` has the bytes that follow each one's header.
    """
    order = ORDERS[endian]
    content = bytearray()
    if not su:
        content += "C 1 A TEST LINE".ljust(3200).encode("cp037") + bytes(400)
        usual = [(3217, "H", 4000), (3221, "H", len(data[0]) % 65536), (3225, "H", code)]
        for position, kind, value in [*usual, (3505, "h", len(extended)), (3501, "B", 1), *binary]:
            struct.pack_into(order + kind, content, position - 1, value)
        content += b"".join(text.ljust(3200).encode() for text in extended) + gap
    for number, trace in enumerate(data):
        header = bytearray(240)
        for key, values in {
            "tracl": number + 1,
            "trid": 1,
            "ns": len(trace) % 65536,
            "dt": 4000,
            **words,
        }.items():
            (byte, kind), value = WORDS[key], np.broadcast_to(values, len(data))[number]
            struct.pack_into(order + kind, header, byte - 1, value if kind == "f" else int(value))
        content += header + (more[number] if more else b"") + packed(trace, code, endian)
    Path(name).write_bytes(content + trailer)
    return name


@pytest.fixture(scope="session")
def tape():
    return make_tape
