"""A second record that is read in step with the input, such as a base survey."""

import math
from collections.abc import Collection

from indri._core.errors import IndriError
from indri.cli._feeds import Feed
from indri.cli._job import Job
from indri.cli._layout import Layout, gather_layout


def companion(
    job: Job, path: str | None, layout: Layout, caxis: int | None, *, may_differ: Collection[str] = ()
) -> Feed | None:
    """Its gathers, one for each of the input's or one for all.

    They have the input's sampling, and its sizes but for those in `may_differ`: of "component", "space" and
    "time".
    """
    if path is None:
        return None
    reader = job.input(path)
    own = gather_layout(reader.header, caxis)
    sizes = {
        "component": ("components", own.shape[0], layout.shape[0]),
        "space": ("traces", math.prod(own.shape[1:-1]), math.prod(layout.shape[1:-1])),
        "time": ("samples a trace", own.time.n, layout.time.n),
    }
    for name, (what, held, wanted) in sizes.items():
        if held != wanted and name not in may_differ:
            raise IndriError(f"{reader.name} has {held} {what} and the input {wanted}; give them the same")
    if own.count not in (1, layout.count):
        raise IndriError(
            f"{reader.name} has {own.count} gathers and the input {layout.count}; give as many, or 1"
        )
    time, step = own.time, abs(layout.time.d)
    if abs(time.d - layout.time.d) > 1e-4 * step or abs(time.o - layout.time.o) > 1e-2 * step:
        raise IndriError(
            f"{reader.name} has o1={time.o:g} d1={time.d:g} and the input o1={layout.time.o:g} "
            f"d1={layout.time.d:g}; sample them alike"
        )
    return Feed(reader, own.shape, layout.count)
