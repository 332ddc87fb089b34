"""Draw records, spectra or curves as PNG, PDF or SVG, side by side at one clip.

The input and each further file make a column of panels, and their components make rows; the components of
a lone file stand side by side. Curves and amplitude spectra of all files share one graph a component. Axis 1
runs down, or to the right in a graph. The same data and parameters always give the same bytes.

Examples:
    sfsynth nc=3 > clean.rsf
    sffigure titles=Z,X,Y < clean.rsf > gather.png
    sfdegrade snr=3 < clean.rsf | sffigure clean.rsf diff=y titles=Noisy,Clean,Noise > compared.png
    sffigure type=fk db=60 max1=80 component=0 < clean.rsf > spectrum.pdf
    sffigure type=wiggle,fk,spectrum db=50 component=0 group="1,2: max1=80" < clean.rsf > mixed.png
    sffigure component=0 box=0.2,0,0.7,400,Shallow arrow="1.7,300,1.3,500,Deep event" < clean.rsf > noted.png
"""

import os
import re
import shlex
import stat
from pathlib import PurePath
from typing import Any

from indri import IndriError, cli
from indri.cli import find_component_axis
from indri.plotting import TYPES, Record, Style, figure
from indri.rsf import name_of_open_file

FORMATS = ("png", "pdf", "svg")
OTHER_FORMATS = ("jpg", "jpeg", "gif", "tif", "tiff", "bmp", "webp", "eps", "ps", "vpl")


class Parameters(cli.Parameters):
    streams = "< in.rsf > out.png"

    files = cli.file_names("further files to draw")
    type = cli.choice(
        None,
        TYPES,
        "what to draw, or a list: one a file (default: density, or curve for one trace)",
        listed=True,
    )
    group = cli.text(None, 'files with their own clip, gain and options, from 0: "2,3: tpow=0"; repeatable')
    format = cli.choice(None, FORMATS, "file format (default: as the output's name ends, else png)")
    diff = cli.flag(False, "also draw the input minus each further file; several go under their results")
    caxis = cli.ComponentParameters.caxis
    component = cli.integers(None, "components to draw, from 0 (default: all)", least=0)
    slice = cli.integers(None, "gathers or slices to draw, from 0 (default: the middle one)", least=0)
    plane = cli.integers(None, "the axes drawn down and across; 2,3 for time slices (default: 1,2)", least=1)
    offset = cli.file("each trace's position across the panel")
    overlay = cli.texts("files whose traces are drawn over the panels, such as velocity or slowness picks")
    text = cli.text(None, "words at a point: [panels:]t,x,words; repeatable")
    arrow = cli.text(None, "an arrow to the second point: [panels:]t0,x0,t1,x1[,words]; repeatable")
    box = cli.text(None, "a box between two corners: [panels:]t0,x0,t1,x1[,words]; repeatable")
    min1 = cli.number(None, "first time or frequency shown")
    max1 = cli.number(None, "last time or frequency shown")
    min2 = cli.number(None, "least offset or wavenumber shown; in a graph, least value")
    max2 = cli.number(None, "greatest offset or wavenumber shown; in a graph, greatest value")
    tpow = cli.number(0.0, "gain by this power of time")
    agc = cli.number(None, "window of an automatic gain, which compared panels share", "s", above=0)
    clip = cli.number(None, "amplitude of full colour, or of a swing of one trace spacing", above=0)
    pclip = cli.number(None, "clip at this percentile (default: 99; 99.9 if all positive)", above=0, most=100)
    db = cli.number(None, "show magnitudes in decibels, down to this far under the peak", "dB", above=0)
    share = cli.flag(
        True, "one clip and gain for all; n: each panel has its own, and each curve its own graph"
    )
    cmap = cli.text(None, "Matplotlib colour map (default: gray_r; viridis if all positive)")
    bar = cli.flag(None, "colour bar (default: if all positive)")
    barlabel = cli.text(None, "what the values are, for the colour bar or a graph")
    title = cli.text(None, "title of the page")
    titles = cli.text(None, "names of the files, then perhaps of the components; or of all panels: A,B,C")
    label1 = cli.text(None, "label of axis 1 (default: label and unit from the header)")
    label2 = cli.text(None, "label of axis 2, or of a graph's values")
    ncol = cli.integer(None, "panels in a row (default: by files and components)", least=1)
    width = cli.number(None, "width of the page (default: by the panels)", "inch", above=0)
    height = cli.number(None, "height of the page (default: by the panels)", "inch", above=0)
    dpi = cli.number(150.0, "pixels to the inch", least=20)


def record(path: str | None, par: Parameters, job: cli.Job) -> Record:
    """A file that is read a panel at a time, so that only what is drawn stays in memory."""
    source = job.input(path)
    caxis = par.caxis if par.caxis is not None else find_component_axis(source.axes, source.header)
    feed = job.gathers(source, cli.panel_layout(source.header))
    job.require_memory(4 * feed.size, f"one panel of {source.name}")
    panels = (feed.read(1)[0, 0] for _ in range(feed.count))
    return Record(panels, source.axes, caxis, PurePath(path or name_of_open_file(0) or "Input").stem)


def group(typed: str) -> tuple[tuple[int, ...], dict[str, Any]]:
    """From `2,3: key=value ...`, the files' numbers and their options. `key=` restores a default."""
    files, _, rest = typed.partition(":")
    try:
        numbers = tuple(int(number) for number in files.split(","))
        pairs = [(key, word) for key, word in (setting.split("=", 1) for setting in shlex.split(rest))]
    except ValueError:
        raise IndriError(
            f'group={typed!r} cannot be read; give one such as group="2,3: tpow=0 clip=1"'
        ) from None
    if unknown := [key for key, _ in pairs if key not in Style._fields]:
        raise IndriError(f"{unknown[0]}= cannot be set for a group; use {', '.join(Style._fields)}")
    declared = Parameters.declared()
    return numbers, {k: declared[k].convert(k, word) if word else declared[k].default for k, word in pairs}


def format_of_output() -> str:
    """By the name of the file that the shell redirected to. A pipe, or a file with no name, gets PNG."""
    name, status = name_of_open_file(1), os.fstat(1)
    if name is None and stat.S_ISREG(status.st_mode) and status.st_nlink:
        raise IndriError("this system does not show the output's name; give format=png, pdf or svg")
    suffix = PurePath(name or "").suffix[1:].lower()
    if suffix in OTHER_FORMATS:
        raise IndriError(f"{suffix} files cannot be written; end the output's name in .png, .pdf or .svg")
    return suffix if suffix in FORMATS else "png"


def main(par: Parameters, job: cli.Job) -> None:
    records = [record(path, par, job) for path in (None, *par.files)]
    read_here = {"files", "format", "offset", "overlay", "titles", *cli.Parameters.declared()}
    options = par.pick(*par.declared().keys() - read_here)
    options |= {name: par.all_of(name) for name in ("text", "arrow", "box")}
    options["group"] = dict(map(group, par.all_of("group")))
    if par.titles is not None:
        options["titles"] = [name.replace("\\,", ",") for name in re.split(r"(?<!\\),", par.titles)]
    offset = job.load(par.offset) if par.offset else None
    overlay = [job.load(path) for path in par.overlay if path]
    output = job.raw_output()
    kind = par.format or format_of_output()
    page = figure(*records, offset=offset, overlay=overlay, **options)
    output.write(page.encoded(kind))
