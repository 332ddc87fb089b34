"""Unitary quaternion Fourier transform over time and space.

Two components are (i, j), three (i, j, k), four (scalar, i, j, k); scalar data are the scalar part. The
spectrum has centred axes and four components. side=two puts exp(-mu 2 pi f t) on the left and
exp(-mu2 2 pi k x) on the right, mu2 being the part of j at right angles to mu. inv=y takes mu, side, the
axes and the number of components from the header. After Eftekhari and Siahkoohi (2019).

Examples:
    sfsynth nc=3 > gather.rsf
    sfqft output=amplitude < gather.rsf | sffigure > spectrum.png
    sfqft < gather.rsf | sfqft inv=y > back.rsf
"""

from functools import partial

from indri import Axis, IndriError, cli
from indri.quaternion import OUTPUTS, SIDES, inverse_qft, qft
from indri.rsf import Header


class Parameters(cli.ComponentParameters):
    inv = cli.flag(False, "inverse transform")
    mu = cli.numbers((1.0, 1.0, 1.0), "the transform's axis, along i, j and k")
    side = cli.choice("left", SIDES, "where the kernel multiplies")
    output = cli.choice("quaternion", OUTPUTS, "the spectrum Q, or a part of amplitude exp(axis phase)")


def fourier_axis(axis: Axis, label: str) -> Axis:
    step = 1 / (axis.n * (axis.d or 1))
    unit = "Hz" if axis.unit == "s" else axis.unit and f"1/{axis.unit}"
    return Axis(axis.n, -(axis.n // 2) * step, step, label, unit)


def original_axis(header: Header, number: int) -> Axis:
    axis, saved = header.axis(number), cli.saved_axis(header, "qft", number)
    if saved and saved.n != axis.n:
        raise IndriError(f"n{number} was {saved.n} and is now {axis.n}; invert the whole spectrum, uncut")
    return saved or Axis(axis.n, 0, 1 / (axis.n * (axis.d or 1)))


def forward(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    layout = cli.component_layout(source.header, par.caxis, most_space=4)
    parts = {"quaternion": cli.component_axis(4), "axis": cli.component_axis(3)}.get(par.output)
    space = tuple(fourier_axis(axis, "Wavenumber") for axis in layout.space)
    spectrum = cli.Layout(fourier_axis(layout.time, "Frequency"), space, parts, layout.rest)

    keys = cli.save_axis("qft", len(space) + 2, layout.component or Axis(1))
    for number, axis in enumerate((layout.time, *layout.space), 1):
        keys |= cli.save_axis("qft", number, axis)
    keys |= {f"qft_mu{number}": value for number, value in enumerate(par.mu, 1)}
    keys |= {"qft_side": par.side, "qft_output": par.output}
    work = partial(qft, mu=par.mu, side=par.side, output=par.output)
    job.run(work, [job.gathers(source, layout)], [job.output(spectrum.axes, keys)])


def inverse(par: Parameters, job: cli.Job) -> None:
    source = job.input()
    header = source.header
    layout = cli.component_layout(header, par.caxis, most_space=4)
    if layout.shape[0] != 4 or header.get("qft_output", "quaternion") != "quaternion":
        raise IndriError("inv=y needs all four components of a spectrum; make it with output=quaternion")
    time, *space = (original_axis(header, number) for number in range(1, len(layout.space) + 2))
    parts = cli.saved_axis(header, "qft", len(space) + 2) or cli.component_axis(4)
    gather = cli.Layout(time, tuple(space), parts if parts != Axis(1) else None, layout.rest)

    mu = par.mu if "mu" in par.given else [header.number(f"qft_mu{number}", 1) for number in (1, 2, 3)]
    side = par.side if "side" in par.given else header.get("qft_side", par.side)
    work = partial(inverse_qft, mu=mu, side=side, components=parts.n)
    job.run(work, [job.gathers(source, layout)], [job.output(gather.axes)])


def main(par: Parameters, job: cli.Job) -> None:
    (inverse if par.inv else forward)(par, job)
