"""Array-like objects of other packages that NumPy cannot convert rightly. The layers above fill the table."""

from collections.abc import Callable
from typing import Any

# From the module that defines an object's class, to a function that gives its samples.
CONVERTERS: dict[str, Callable[[Any], Any]] = {}
