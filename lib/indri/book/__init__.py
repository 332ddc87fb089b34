"""What the book's examples add to `indri.proj`: field records, measurements, claims and captions."""

from indri._core.lazy import export_lazily

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
