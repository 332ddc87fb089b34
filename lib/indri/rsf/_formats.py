"""What `data_format` means for the bytes of a sample."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from indri._core.errors import IndriError
from indri.rsf._header import Header

_TYPES = {
    "float": "f4",
    "complex": "c8",
    "int": "i4",
    "short": "i2",
    "long": "i8",
    "double": "f8",
    "uchar": "u1",
    "char": "i1",
}
_SYNONYMS = {"byte": "uchar", "float32": "float", "int32": "int"}


class SampleFormat(NamedTuple):
    """`form` is native, xdr or ascii; `dtype` is the type in memory, in this machine's byte order."""

    form: str
    dtype: np.dtype[Any]

    @property
    def stored(self) -> np.dtype[Any]:
        return self.dtype.newbyteorder(">") if self.form == "xdr" else self.dtype


def sample_format(header: Header) -> SampleFormat:
    """Stricter than Madagascar, which reads an unknown type as bytes and `float64` as 4-byte floats."""
    name = header.get("data_format", "").strip("',;")
    if not name:
        if header.get("esize") != "0":
            raise IndriError(f"no data_format= in {header.source}; add data_format=native_float or xdr_float")
        name = "ascii_float"
    form, _, kind = name.rpartition("_")
    kind = _SYNONYMS.get(kind, kind)
    if form not in ("", "native", "xdr", "ascii") or kind not in _TYPES:
        raise IndriError(
            f"data_format={name[:40]} in {header.source} is not known; "
            f"use native_, xdr_ or ascii_ with one of {', '.join(_TYPES)}"
        )
    return SampleFormat(form or "native", np.dtype(_TYPES[kind]))


def type_name(dtype: DTypeLike) -> str:
    """RSF's name for a NumPy type."""
    for name, code in _TYPES.items():
        if np.dtype(code) == np.dtype(dtype):
            return name
    raise IndriError(f"RSF has no {np.dtype(dtype)} samples; use float32, complex64 or int32")
