"""The frame that every program is written in. Internal: its names may change between releases.

A program is a module whose docstring is its help page, with a class `Parameters` and a function
`main(par, job)`.
"""

from indri._core.lazy import export_lazily

__getattr__, __dir__, __all__ = export_lazily(__name__, __file__)
