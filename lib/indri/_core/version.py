"""The release, which headers and help pages state."""

__version__ = "0.2.0"
