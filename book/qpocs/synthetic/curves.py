"""Fig. 5, from the scores of sweep.py."""

from matplotlib.figure import Figure
from sweep import METHODS, REMOVED

from indri import rsf
from indri.book import sketch


def fig5() -> Figure:
    scores = rsf.read("scores.rsf").data
    figure, panels = sketch.page(10, 3.6, columns=3, sharey=True)
    for component, (panel, name) in enumerate(zip(panels, "XYZ", strict=True)):
        for method, marker, seeds in zip(METHODS, "so^", scores[:, :, component], strict=True):
            panel.plot(REMOVED.coordinates, seeds.mean(axis=0), marker=marker, markersize=4, label=method)
            panel.fill_between(REMOVED.coordinates, seeds.min(axis=0), seeds.max(axis=0), alpha=0.15)
        panel.set(title=name, xlabel="Traces removed (%)")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("Signal-to-noise ratio (dB)")
    panels[0].legend(loc="lower left")
    return figure


sketch.draw(globals())
