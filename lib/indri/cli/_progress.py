"""Standard error: one-line messages, and a progress bar that costs nothing unless someone is watching."""

import re
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


def say(name: str, message: object) -> None:
    # What would end the line or steer a terminal goes; the joiners and spaces of other scripts stay.
    line = re.sub(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e]", " ", str(message))
    print(f"{name}: {line}", file=sys.stderr)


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
