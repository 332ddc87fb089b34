"""Trace interpolation: Wiener filters and POCS, in 2-D to 5-D."""

from indri._core.lazy import export_lazily

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
