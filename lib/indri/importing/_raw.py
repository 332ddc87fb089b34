"""Bare samples, whose sizes, type and byte order the user states and the bytes must bear out."""

import math
import os
from collections.abc import Mapping

import numpy as np

from indri._core.arrays import Array
from indri._core.errors import IndriError, warn
from indri._core.ibm_floats import ibm_values
from indri.importing._raw_evidence import ORDERS, better_reading, evident_length
from indri.importing._source import Source, spelt

TYPES = (
    "float32",
    "float64",
    "int8",
    "int16",
    "int32",
    "int64",
    "uint8",
    "uint16",
    "uint32",
    "complex64",
    "ibm",
)
_EVIDENCE_BYTES = 1 << 19


def read_raw(
    path: str, sizes: Mapping[int, int], type: str | None, endian: str | None, skip: int, trace_skip: int
) -> Source:
    """`sizes` maps axis numbers to lengths. What they leave of the file makes one more axis."""
    name, is_ibm = type or "float32", type == "ibm"
    order = endian or ("big" if is_ibm else "little")
    # IBM numbers rise and fall as their bytes do when read as float32, which is all that the checks need.
    dtype = np.dtype("float32" if is_ibm else name).newbyteorder(ORDERS[order])
    size = os.path.getsize(path) - skip
    if size <= 0:
        raise IndriError(f"{path} ends within the {skip} bytes of skip=; give fewer")
    content = np.memmap(path, np.uint8, "r", skip)
    if 1 not in sizes:
        raise IndriError(
            f"{path} is in no known format; for raw binary give n1= and type=, and for SU use sffromsegy"
            + _likely_length(content, dtype, is_ibm)
        )
    shape = [sizes.get(number, 1) for number in range(1, max(sizes) + 1)]
    trace_bytes = trace_skip + shape[0] * dtype.itemsize
    stated = trace_bytes * math.prod(shape[1:])
    if size % stated:
        raise IndriError(
            f"{path} has {size} bytes of traces, where {spelt(shape)} {name} take {stated}; "
            + _fitting(size, shape, dtype.itemsize, trace_skip)
            + ("" if trace_skip else _likely_length(content, dtype, is_ibm))
        )
    traces = content.reshape(-1, trace_bytes)[:, trace_skip:]
    evidence = _middle(traces)
    if better := better_reading(evidence, dtype, ibm=is_ibm):
        doubt = f"{path} does not look like {order}-endian {name}; {better}"
        if not (type and endian):
            raise IndriError(f"{doubt}, or state both type= and endian= to insist")
        warn(doubt)
    elif not trace_skip and (n1 := evident_length(evidence.view(dtype), size // dtype.itemsize, shape[0])):
        warn(f"the traces of {path} resemble their neighbours with n1={n1}, not {shape[0]}; check the sizes")
    if size > stated:
        shape.append(size // stated)
        if len(shape) > 2:
            warn(f"{path} holds {shape[-1]} times the stated size; if so, give n{len(shape)}={shape[-1]}")
    samples = traces.view(f"{ORDERS[order]}u4" if is_ibm else dtype).reshape(shape[::-1])
    return Source(path, samples, decode=ibm_values if is_ibm else None)


def _middle(traces: Array) -> Array:
    """The bytes of some consecutive traces, away from the ends, which are often empty."""
    count = max(_EVIDENCE_BYTES // traces.shape[1], 1)
    first = max(len(traces) - count, 0) // 2
    return np.array(traces[first : first + count, : 8 * _EVIDENCE_BYTES]).ravel()


def _likely_length(content: Array, dtype: np.dtype[np.generic], is_ibm: bool) -> str:
    count = len(content) // dtype.itemsize
    evidence = _middle(content[: count * dtype.itemsize].reshape(count, dtype.itemsize))
    is_misread = better_reading(evidence, dtype, ibm=is_ibm)
    n1 = None if is_misread else evident_length(evidence.view(dtype), count, None)
    return f" (the samples suggest n1={n1})" if n1 else ""


def _fitting(size: int, shape: list[int], itemsize: int, trace_skip: int) -> str:
    """The nearest settings that would use the file up."""
    trace_bytes, traces = trace_skip + shape[0] * itemsize, math.prod(shape[1:])
    remedies = []
    if size % trace_bytes == 0:
        remedies.append(f"{size // trace_bytes} traces in all")
    small = np.arange(1, math.isqrt(size // traces) + 1)
    small = small[size % (small * traces) == 0]
    widths = np.union1d(small, size // traces // small) - trace_skip
    lengths = widths[(widths > 0) & (widths % itemsize == 0)] // itemsize
    remedies += [f"n1={n}" for n in sorted(sorted(lengths.tolist(), key=lambda n: abs(n - shape[0]))[:3])]
    if traces > 1:
        remedies += [
            f"a type= of {width} bytes"
            for width in (1, 2, 4, 8)
            if size == traces * (trace_skip + shape[0] * width)
        ]
    if size > trace_bytes * traces:
        remedies.append(f"{size % (trace_bytes * traces)} more bytes in skip=")
    return (
        f"it would fit with {' or '.join(remedies)}" if remedies else "check the sizes, and that it is whole"
    )
