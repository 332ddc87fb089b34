"""Seismic processing on arrays shaped (component, [y,] x, t), and on Madagascar's RSF files."""

from indri._core.foreign import CONVERTERS as _CONVERTERS
from indri._core.lazy import export_lazily
from indri._core.version import __version__ as __version__


def _read_m8r(file: object) -> object:
    """m8r.File's own conversion fails on its second use, and does not swap xdr bytes."""
    from indri.rsf import read

    return read(str(file))


_CONVERTERS.update({"m8r": _read_m8r, "rsf.api": _read_m8r})

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
