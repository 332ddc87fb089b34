"""Signal-to-noise ratio against a reference, and the error in the direction of particle motion.

Prints one key=value a line, for the whole file. snr_db is 10 log10(sum reference^2 / sum error^2). With
several components, snr0_db, snr1_db and so on give each one's, and angle_deg is the mean angle between the
two motions, weighted by the reference's energy (pressure, the first of four components, is left out).

Examples:
    sfsynth nc=3 > clean.rsf
    sfdegrade snr=6 < clean.rsf | sfscore reference=clean.rsf
    sfdegrade perc=40 < clean.rsf | sfscore reference=clean.rsf | sed -n 's/^snr_db=//p'
"""

from indri import IndriError, cli
from indri.rsf import Header
from indri.synthetic import Tally


class Parameters(cli.Parameters):
    streams = "< in.rsf"

    reference = cli.file("the record that the input should equal (required)")
    caxis = cli.ComponentParameters.caxis


def sizes(header: Header) -> str:
    return " x ".join(str(axis.n) for axis in header.axes if axis.n > 1) or "1"


def main(par: Parameters, job: cli.Job) -> None:
    if par.reference is None:
        raise IndriError("there is nothing to compare with; give reference=FILE")
    source, reference = job.input(), job.input(par.reference)
    if sizes(source.header) != sizes(reference.header):
        raise IndriError(
            f"the input has {sizes(source.header)} samples and {reference.name} {sizes(reference.header)}; "
            "give a reference of the same sizes"
        )
    layout = cli.gather_layout(source.header, par.caxis)
    found, true = job.gathers(source, layout), job.gathers(reference, layout)
    job.require_memory(8 * found.size, "one gather with its reference")
    components = layout.shape[0]
    tally = Tally.empty(components)
    with job.progress(layout.count, "gather") as advance:
        for _ in range(layout.count):
            tally.add(found.read(1)[0], true.read(1)[0], angles=components > 1)
            advance(1)

    scores = {"snr_db": tally.snr()}
    if components > 1:
        scores |= {f"snr{number}_db": value for number, value in enumerate(tally.component_snr())}
    if tally.motion[0]:
        scores["angle_deg"] = tally.direction_error()
    for key, value in scores.items():
        print(f"{key}={value:z.3f}")
