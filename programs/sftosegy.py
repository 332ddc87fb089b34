"""Write SEG-Y or SU, with the headers that sffromsegy saved or with new ones.

The header file is found through the input's history. With it, the text, binary and trace headers, the byte
order and the sample format are the original ones. Traces go out in the order of the input. Cells that had no
trace are left out while they are zero, and get interpolated headers once they are rebuilt. Without a header
file, headers are made from the axes, and the samples are IEEE floats.

Examples:
    sfsynth | sfdegrade perc=20 | sftosegy tape=in.sgy
    sffromsegy tape=in.sgy key=offset tfile=headers.rsf | sfqpocs | sftosegy > out.sgy
    sfsynth nc=3 | sftosegy tape=X.sgy,Y.sgy,Z.sgy
"""

import os
from functools import partial

import numpy as np

from indri import cli
from indri._core.arrays import Array, Floats, Indices
from indri._core.errors import IndriError, warn
from indri.rsf._header import size_of
from indri.rsf._reader import Reader
from indri.segy._origin import Origin, saved_origin
from indri.segy._recorder import record
from indri.segy._words import NAMES, ORDERS, WIDTH, from_table


class Parameters(cli.Parameters):
    streams = "< in.rsf > out.sgy"
    tape = cli.texts("the file, or one for each component (default: standard output)")
    tfile = cli.file("headers from sffromsegy or sfsegyread, or none (default: the input's head=)")
    su = cli.flag(None, "write SU (default: by the name's ending, else as the original, else n)")
    endian = cli.choice(None, tuple(ORDERS), "byte order (default: as the original, else big; SU: native)")
    format = cli.integer(
        None, "sample format: 1 IBM, 2 int32, 3 int16, 5 IEEE, ... (default: the original's)"
    )


def header_file(par: Parameters, job: cli.Job, source: Reader) -> Reader | None:
    path = par.tfile or source.header.get("head")
    if path is None and "segy_id" in source.header:
        warn("the original headers were not saved, so new ones are made; give sffromsegy tfile=FILE")
    if path in (None, "none"):
        return None
    remedy = "name the right one with tfile=, or give tfile=none for new headers"
    if not os.path.exists(path):
        raise IndriError(f"the header file {path} is missing; {remedy}")
    table = job.input(path)
    if table.format.dtype != np.int32 or table.axes[0].n < len(NAMES):
        raise IndriError(f"{path} does not hold {len(NAMES)} integers a trace; {remedy}")
    held, wanted = ([axis.n for axis in file.axes[1:] if axis.n > 1] for file in (table, source))
    if held != wanted and (
        min(len(held), len(wanted)) > 1 or table.size // table.axes[0].n != size_of(source.axes[1:])
    ):
        sizes = (" x ".join(map(str, shape or [1])) for shape in (held, wanted))
        raise IndriError("{} has {} traces and the input {}; {}".format(path, *sizes, remedy))
    if not par.tfile and table.header.get("segy_id") != source.header.get("segy_id"):
        raise IndriError(f"{path} now holds the headers of other data; {remedy}")
    return table


def next_headers(table: Reader, cells: Indices) -> Array:
    rows = table.read(len(cells) * table.axes[0].n).reshape(len(cells), -1)
    return from_table(rows, has_state=table.header.get(f"key{WIDTH}") == "state")


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    table = header_file(par, job, source)
    job.require_memory(4 * source.axes[0].n, "one trace")
    feed = job.gathers(source, cli.Layout(source.axes[0], (), None, source.axes[1:]))
    outputs = [(job.raw_output(path), path or "") for path in par.tape or [None]]
    with job.progress(feed.count, "trace") as advance:

        def next_samples(cells: Indices) -> Floats:
            advance(len(cells))
            return feed.read(len(cells)).reshape(len(cells), -1)

        headers_of = partial(next_headers, table) if table else None
        origin = saved_origin(table.header) if table else Origin((), None)
        record(
            outputs,
            source.axes,
            next_samples,
            headers_of,
            origin,
            su=par.su,
            endian=par.endian,
            format=par.format,
        )
