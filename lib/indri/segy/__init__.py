"""SEG-Y and SU files."""

from indri.segy._arrays import Traces, read, write

__all__ = ["Traces", "read", "write"]
