"""Each source alone, in the blend and separated. sffigure cannot put the blend on a source's clock."""

from functools import partial

from clocks import stages
from matplotlib.figure import Figure

import indri
from indri import rsf
from recipes import sketch

TITLES = ["Alone", "Blended", "Separated", "Error", "Source 1", "Source 2"]


def sources(name: str, tpow: float) -> Figure:
    true, aligned, separated = stages(name)
    axes = rsf.read(f"{name}.rsf").axes[:2]
    return indri.figure(true, aligned, separated, true - separated, axes=axes, titles=TITLES, tpow=tpow)


sketch.draw({"pair_sources": partial(sources, "pair", 0), "viking_sources": partial(sources, "viking", 1)})
