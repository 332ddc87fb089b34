"""A program's samples do not depend on how its work is shared out."""

import numpy as np
import pytest

from commands import AXES, COMMANDS, GATHER, command
from indri.cli import page_of
from support import run


@pytest.mark.parametrize("program", [name for name in COMMANDS if "threads" in page_of(name).parameters])
def test_one_thread_and_five_give_the_same_bytes(program):
    # Two gathers, so that both the loop and the kernels inside it have threads.
    line = np.stack([GATHER, GATHER[:, ::-1]])
    line[:, :, 4] = 0
    words = command(program, line if program == "sfqstatics" else GATHER)
    one, five = (run(f"{words} threads={count}", line, **AXES).data for count in (1, 5))
    assert one.tobytes() == five.tobytes()
