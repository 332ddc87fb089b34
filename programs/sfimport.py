"""Read NumPy, MATLAB, text, raw binary, SEG-2, SAC or miniSEED files.

The format is detected; raw binary needs n1=, and the last three need ObsPy. Two to four arrays are
components, in the order given, and more are gathers. Waveforms are grouped by channel: pressure, vertical,
east (or x, radial, 1), north (or y, transverse, 2), with stations in natural order. What was chosen is said
on standard error. n#=, o#=, d#=, label#= and unit#= describe each of the output's axes. offset= and tfile=
are complete before the first sample leaves, so later programs in the same pipe can read them.

Examples:
    printf 'Time (ms);A;B\\n0;0,5;1\\n4;-1;2\\n8;0;3\\n' > traces.csv
    sfimport traces.csv d2=10 label2=Offset unit2=m > traces.rsf
    sfsynth nt=500 out=shot.bin > shot.rsf
    sfimport shot.bin n1=500 d1=0.004 > copy.rsf
"""

import os
from collections.abc import Callable

import numpy as np

from indri import Axis, IndriError, cli
from indri.importing import AXIS_KEYS, FORMATS, TYPES, Assembly, Options
from indri.rsf import Value, Writer, size_of


class Parameters(cli.Parameters):
    streams = "> out.rsf"
    files = cli.file_names("the files")
    format = cli.choice(None, FORMATS, "format of the files (default: detected)")
    name = cli.texts("variables of a .mat or .npz file (default: its one matrix)")
    taxis = cli.integer(None, "the array's time axis, from 0; 0 if each column is a trace (default: last)")
    n1 = cli.integer(
        None, "samples a trace, for raw binary, a flat array, or text wrapped over rows", least=1
    )
    o1 = cli.number(None, "time of the first sample (default: the file's, else 0)", "s")
    d1 = cli.number(None, "sample interval (default: the file's)", "s", above=0)
    label1 = cli.text(None, "name of axis 1 (default: Time)")
    unit1 = cli.text(None, "unit of axis 1 (default: s)")
    type = cli.choice(None, TYPES, "raw: sample type (default: float32)")
    endian = cli.choice(None, ("little", "big"), "raw: byte order (default: little; big for ibm)")
    skip = cli.integer(0, "bytes of raw binary, or lines of text, before the samples", least=0)
    trace_skip = cli.integer(0, "raw: header before each trace", "bytes", least=0)
    channel = cli.texts("waveforms: channels to take, in order, as Z,N,E or BH? (default: all)")
    interleave = cli.texts("SEG-2: the components of consecutive traces, as Z,X,Y")
    clock = cli.flag(
        True, "SAC, miniSEED: align traces by clock time; n: each trace or event by its own zero"
    )
    resample = cli.number(None, "waveforms: bring all traces to this interval", "s", above=0)
    caxis = cli.integer(3, "where the component axis goes; 0: the arrays are gathers", least=0, most=9)
    null = cli.number(None, "value that marks a missing sample, which becomes 0")
    scale = cli.number(1.0, "factor, applied before rounding to single precision")
    offset = cli.file("output: each trace's offset, from SEG-2, SAC or headers in a .mat file")
    tfile = cli.file("output: those files' trace headers, for sftosegy and sfqstatics")
    omit = cli.texts("header keys to leave out of tfile=")


# The later axes take the same five keys. Having no meaning of their own keeps them off the help page.
for key, (field, number) in AXIS_KEYS.items():
    if number > 1:
        kinds: dict[str, Callable[[None, str], object]] = {"n": cli.integer, "o": cli.number, "d": cli.number}
        setattr(Parameters, key, kinds.get(field, cli.text)(None, ""))


def write_offsets(par: Parameters, job: cli.Job, assembly: Assembly) -> Writer | None:
    offsets = assembly.offset
    if par.offset:
        if offsets is None:
            raise IndriError("the files do not give every trace's offset; drop offset=, and give o2= and d2=")
        output = job.output(assembly.offset_axes or [Axis(1)], path=par.offset)
        output.write(offsets)
        return output
    if (
        offsets is not None
        and offsets.size > 1
        and offsets.any()
        and not par.tfile
        and assembly.axes[1].label == "Trace"
    ):
        cli.warn("the offsets are not on one even axis, so axis 2 counts traces; offset=FILE saves them")
    return None


def write_headers(par: Parameters, job: cli.Job, assembly: Assembly) -> Writer:
    from indri.segy import header_rows

    if not assembly.headers:
        raise IndriError("the files have no trace headers; drop tfile=")
    if unknown := set(par.omit) - assembly.headers.keys():
        raise IndriError(f"the headers have no {unknown.pop()}; correct omit=")
    columns = {key: values for key, values in assembly.headers.items() if key not in par.omit}
    rows = header_rows(columns, size_of(assembly.axes[1:]))
    table = job.output((Axis(rows.shape[1], label="Key"), *assembly.axes[1:]), dtype=np.int32, path=par.tfile)
    table.write(rows)
    return table


def main(par: Parameters, job: cli.Job) -> None:
    for path in par.files:
        job.protect(path)
    stated = {key: value for key, value in par.pick(*AXIS_KEYS).items() if value is not None}
    assembly = Assembly(par.files, Options(**par.pick(*Options.__annotations__)), stated, par.caxis)
    keys: dict[str, Value] = {**assembly.keys, **({"head": os.path.abspath(par.tfile)} if par.tfile else {})}
    keys |= cli.not_components([axis for axis in assembly.axes[2:] if axis.label or not par.caxis])
    output = job.output(assembly.axes, keys, dtype=assembly.dtype)
    job.publish(write_offsets(par, job, assembly), write_headers(par, job, assembly) if par.tfile else None)
    if job.dry_run:
        return
    with job.progress(size_of(assembly.axes[1:]), "trace") as advance:
        for block in assembly.blocks(par.nan, par.null, par.scale):
            output.write(block)
            advance(len(block))
    for note in assembly.notes:
        job.report(note)
