"""Madagascar's Regularly Sampled Format: a text header, and flat samples with axis 1 fastest."""

from indri._core.lazy import export_lazily

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
