"""A progress bar that costs nothing unless the work is long and someone is watching."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress(program: str, total: int, unit: str) -> Iterator[Callable[[int], None]]:
    """Yield a function that counts finished work. A terminal sees a bar once a second has passed."""
    done = 0
    finished = threading.Event()

    def advance(count: int) -> None:
        nonlocal done
        done += count

    def show() -> None:
        if finished.wait(1):
            return
        from tqdm import tqdm

        with tqdm(desc=program, total=total, initial=done, unit=unit, leave=False, miniters=0) as bar:
            while not finished.wait(0.25):
                bar.update(done - bar.n)

    display = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        display.start()
    try:
        yield advance
    finally:
        finished.set()
        if display.is_alive():
            display.join()
