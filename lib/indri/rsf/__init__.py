"""Madagascar's Regularly Sampled Format: a text header, and flat samples with axis 1 fastest."""

from indri._core.axis import Axis
from indri.rsf._dataset import Dataset, read, write
from indri.rsf._header import Header

__all__ = ["Axis", "Dataset", "Header", "read", "write"]
