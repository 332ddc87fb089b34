"""Quaternion arrays and matrices: real arrays whose first axis holds the parts along (1, i, j, k)."""

from indri._core.lazy import export_lazily

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
