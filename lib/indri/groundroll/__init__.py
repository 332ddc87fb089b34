"""Ground roll: finding it on a shot, and separating it from the reflections."""

from indri._core.lazy import export_lazily

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
