"""Each source alone, in the blend and separated. sffigure cannot put the blend on a source's clock."""

from functools import partial

from clocks import Trial
from matplotlib.figure import Figure

import indri
from indri.book import sketch

TITLES = ["Alone", "Blended", "Separated", "Error", "Source 1", "Source 2"]


def sources(name: str) -> Figure:
    trial = Trial(name)
    gain, separated = 1 if name == "pair" else trial.agc(), trial.read("-separated")
    stages = [stage * gain for stage in (trial.true, trial.aligned, separated, trial.true - separated)]
    return indri.figure(*stages, axes=trial.axes, titles=TITLES, clip=0.5 if name == "pair" else 2.5)


sketch.draw({f"{name}_sources": partial(sources, name) for name in ("pair", "viking", "seabed", "land")})
