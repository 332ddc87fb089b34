"""Seismic processing on arrays shaped (component, [y,] x, t), and on Madagascar's RSF files."""

from indri._lazy import export_lazily

__version__ = "0.2.0"

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
