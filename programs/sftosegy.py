"""Write SEG-Y or SU, with the headers that sffromsegy saved or with new ones.

The header file is found through the input's history. With it, the text, binary and trace headers, the byte
order and the sample format are the original ones. Traces go out in the order of the input. Cells that had no
trace are left out while they are zero, and get interpolated headers once they are filled. Headers follow
their traces through windows, reversals and new offsets, and a stack takes those of its gathers. After
sfqpocs position=, coordinates and offsets are those of the cells' centres. Without a header file, headers are
made from the axes, and the samples are IEEE floats. Axis 1 may be in s, ms, ns, m or ft.

Examples:
    sfsynth | sfdegrade perc=20 | sftosegy tape=in.sgy
    sffromsegy tape=in.sgy key=offset tfile=headers.rsf | sfqpocs | sftosegy > out.sgy
    sfsynth nc=3 | sftosegy tape=X.sgy,Y.sgy,Z.sgy
"""

from indri import cli
from indri.cli import Floats, Indices
from indri.rsf import name_of_open_file
from indri.segy import ORDERS, Origin, find_table, headers_for, record, refuse_source, saved_origin


class Parameters(cli.Parameters):
    streams = "< in.rsf > out.sgy"
    tape = cli.texts("the file, or one for each component (default: standard output)")
    tfile = cli.file("headers from sffromsegy or sfsegyread, or none (default: the input's head=)")
    su = cli.flag(None, "write SU (default: by the name's ending, else as the original, else n)")
    endian = cli.choice(None, tuple(ORDERS), "byte order (default: as the original, else big; SU: native)")
    format = cli.integer(
        None, "sample format: 1 IBM, 2 int32, 3 int16, 5 IEEE, ... (default: the original's)"
    )


def main(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    for path in par.tape or ():
        refuse_source(path, source.header)
    table = find_table(par.tfile, source.header, job.input)
    headers_of = headers_for(source, table, bool(par.tfile)) if table else None
    job.require_memory(4 * source.axes[0].n, "one trace")
    feed = job.gathers(source, cli.Layout(source.axes[0], (), None, source.axes[1:]))
    outputs = [(job.raw_output(path), path or name_of_open_file(1) or "") for path in par.tape or [None]]
    with job.progress(feed.count, "trace") as advance:

        def next_samples(cells: Indices) -> Floats:
            advance(len(cells))
            return feed.read(len(cells)).reshape(len(cells), -1)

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
