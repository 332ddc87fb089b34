"""Sums of shifted signals, frequency by frequency."""

from indri._core.lazy import export_lazily

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
