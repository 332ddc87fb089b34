"""For scripts that time one call inside their own process."""

import time
from collections.abc import Callable


def report(call: Callable[[], object]) -> None:
    start = time.perf_counter()
    call()
    print(f"seconds={time.perf_counter() - start}")
