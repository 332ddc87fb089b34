"""The flow chart of quaternion velocity analysis."""

from itertools import pairwise

from matplotlib.figure import Figure

from indri.book import sketch

ROWS = (
    ("X gather", "Y gather", "Z gather"),
    ("Window each along the hyperbola of a trial time and velocity",),
    ("Map the windows to one quaternion matrix, $q = ix + jy + kz$",),
    ("Semblance", "Matched filter", "Covariance", "Matched filter\nand covariance"),
    ("Velocity spectrum, over all trial times and velocities",),
    ("Pick the stacking velocities",),
)
HALF_HEIGHT = 0.25


def fig1() -> Figure:
    figure, axes = sketch.page(7.5, 5.5)
    places = [[column - (len(row) - 1) / 2 for column in range(len(row))] for row in ROWS]
    for level, row in enumerate(ROWS):
        width = 3.8 if len(row) == 1 else 0.8
        axes.bar(places[level], 2 * HALF_HEIGHT, width, level - HALF_HEIGHT, color="#e8f0f8", edgecolor="0.2")
        for x, text in zip(places[level], row, strict=True):
            axes.text(x, level, text, ha="center", va="center")
    for level, rows in enumerate(pairwise(places)):
        for x in max(rows, key=len):
            ends = (x, level + 1 - HALF_HEIGHT), (x, level + HALF_HEIGHT)
            axes.annotate("", *ends, arrowprops={"arrowstyle": "-|>", "color": "0.2"})
    axes.set(xlim=(-2, 2), ylim=(len(ROWS) - 0.6, -0.4))
    axes.set_axis_off()
    return figure


sketch.draw(globals())
