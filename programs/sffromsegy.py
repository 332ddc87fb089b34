"""Read SEG-Y or SU, and sort the traces onto axes by their headers.

The kind of file, its byte order and its sample format are detected. Without key= the output is time by
trace. Each key makes one axis, on which missing traces are zeros. Keys have Seismic Unix's names, and
coordinates are scaled. Also known are trace (the order in the file), mx and my (midpoint), offx, offy and
distance (source to receiver). Several files are the components of one survey. tfile=, mask=, offset= and
position= are complete before the first sample leaves, so later programs in the same pipe can read them.

Examples:
    sfsynth nc=3 ng=5 | sftosegy tape=X.sgy,Y.sgy,Z.sgy
    sffromsegy tape=Z.sgy info=y
    sffromsegy tape=Z.sgy select=fldr:3 key=offset tmin=0.8 > shot.rsf
    sffromsegy tape=X.sgy,Y.sgy,Z.sgy key=offset,fldr mask=mask.rsf tfile=headers.rsf > line.rsf
"""

import math
import os
import stat
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial

import numpy as np

from indri import Axis, IndriError, cli
from indri.cli import warn
from indri.rsf import Value
from indri.segy import (
    DUPLICATES,
    JITTER,
    ORDERS,
    UNITS1,
    Survey,
    describe,
    live_mask,
    open_tape,
    parse_ranges,
    table_keys,
)


class Parameters(cli.Parameters):
    streams = "< in.sgy > out.rsf"
    tape = cli.texts("the file or files, which may be packed by gzip, bzip2 or xz (default: standard input)")
    info = cli.flag(False, "only print the layout, the file headers, and the bytes and range of each key")
    key = cli.texts("header keys for axes 2, 3, ...")
    select = cli.texts("traces to take, as KEY:VALUE or KEY:FIRST:LAST")
    bin = cli.texts("bins, as KEY:STEP[:FIRST[:LAST]]; step 0 closes all gaps (default: from the values)")
    duplicates = cli.choice("refuse", DUPLICATES, "of traces in one cell: take the most central, or keep all")
    words = cli.texts("keys at other bytes, as NAME:BYTE[:TYPE], with a type such as i2, i4, f4, f8 or ibm")
    auxiliary = cli.flag(None, "keep sweeps, time breaks and the like (default: only without key=)")
    weight = cli.flag(None, "multiply each trace by 2^-trwf (default: n, with a warning if trwf varies)")
    component = cli.text(None, "what tells components apart: file, a key such as trid, or none")
    caxis = cli.integer(3, "where the component axis goes")
    tmin = cli.number(None, "first time to take", "unit1")
    tmax = cli.number(None, "last time to take", "unit1")
    tfile = cli.file("output: all headers, for sftosegy")
    mask = cli.file("output: 1 for a live trace, 0 for one that is missing, dead or all zeros")
    offset = cli.file("output: each trace's offset")
    position = cli.file("output: each trace's true position along the spatial axes, for sfqpocs")
    su = cli.flag(None, "the file is SU (default: detected)")
    endian = cli.choice(None, tuple(ORDERS), "byte order (default: detected)")
    format = cli.integer(None, "sample format: 1 IBM, 2 int32, 3 int16, 5 IEEE, ... (default: the file's)")
    dt = cli.number(None, "sample interval (default: the file's)", "unit1")
    ns = cli.integer(None, "samples a trace (default: the file's)", least=1)
    unit1 = cli.choice(
        None, UNITS1, "unit of axis 1; all but s read the headers' ms as that (default: s, or as stated)"
    )
    unit = cli.choice(None, ("m", "ft"), "unit of offsets, for labels (default: the file's; SU has none)")


def precision_for(axes: Sequence[Axis]) -> type[np.floating]:
    """Single precision, unless it would blur a place by a thousandth of a cell, as with map coordinates."""
    coarse = any(np.spacing(np.float32(abs(axis.o) + axis.n * axis.d)) > 2e-3 * axis.d for axis in axes)
    return np.float64 if coarse else np.float32


def write_side_files(par: Parameters, job: cli.Job, survey: Survey) -> None:
    keys = survey.origin.as_keys() | {"segy_id": survey.fingerprint} | table_keys(survey.header_type)
    width = survey.header_type.itemsize // 4
    table = job.side_output(par.tfile, (Axis(width, label="Key"), *survey.axes), keys, dtype=np.int32)
    mask = job.side_output(par.mask, survey.axes, dtype=np.int32)
    offset = job.side_output(par.offset, survey.offset_axes)
    if offset and not survey.has_offsets:
        warn("every offset is 0; if the headers have coordinates, key=distance takes them")
    for cells in survey.blocks() if table or mask or offset else ():
        headers = survey.headers(cells)
        if table:
            table.write(headers.view(np.int32))
        if mask:
            mask.write(live_mask(headers, survey.samples(cells)))
        if offset:
            offset.write(survey.offsets(cells, headers))
    position = job.side_output(par.position, survey.position_axes, dtype=precision_for(survey.axes))
    if position:
        for values in survey.positions():
            position.write(values)
    # Only a pipe has a reader that needs them early. Otherwise they appear when all has gone well.
    if stat.S_ISFIFO(mode := os.fstat(1).st_mode) or stat.S_ISSOCK(mode):
        job.publish(table, mask, offset, position)


def convert(par: Parameters, job: cli.Job, survey: Survey) -> None:
    keys: dict[str, Value] = {**survey.provenance, **cli.not_components(survey.axes[1:])}
    if survey.offset_error > JITTER * survey.axes[0].d:
        keys |= {"stray": survey.offset_error, **cli.save_axis("stray", 2, survey.axes[0])}
        if not par.offset and not par.position:
            warn(
                f"offsets stray up to {survey.offset_error:.4g} from axis 2; offset=FILE saves the true ones"
            )
    head = {"head": os.path.abspath(par.tfile)} if par.tfile else {}
    output = job.output((survey.time, *survey.axes), keys | head)
    write_side_files(par, job, survey)
    with job.progress(math.prod(survey.shape), "trace") as advance:
        for cells in survey.blocks():
            output.write(survey.samples(cells))
            advance(len(cells))


def main(par: Parameters, job: cli.Job) -> None:
    if not par.tape and os.isatty(0):
        raise IndriError("no file is named; give tape=FILE")
    for path in par.tape or ["/dev/stdin"]:
        job.protect(path)
    with ExitStack() as files:
        layout = par.pick("su", "endian", "format", "ns", "words", "unit")
        openers = [partial(open_tape, files, path, **layout) for path in par.tape or [None]]
        if par.info:
            print("\n".join(map(describe, openers)), end="")
            return
        names = (
            "key",
            "duplicates",
            "component",
            "caxis",
            "tmin",
            "tmax",
            "dt",
            "unit1",
            "auxiliary",
            "weight",
            "nan",
        )
        select, bins = parse_ranges("select", par.select), parse_ranges("bin", par.bin)
        convert(
            par,
            job,
            Survey(
                [opened() for opened in openers],
                select=select,
                bin=bins,
                gives_offsets=bool(par.offset or par.tfile),
                **par.pick(*names),
            ),
        )
