"""Figs. 1 to 3."""

import numpy as np
from interpolation import EXACT, GRID, ORDERS, SIDE, error, interpolated, points
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from indri.book import sketch

MODEL, DATA = "tab:blue", "tab:orange"


def fig1() -> Figure:
    figure, panels = sketch.page(9.5, 2.8, columns=4, sharey=True)
    for panel, values in zip(panels, [EXACT, *map(interpolated, ORDERS)], strict=True):
        image = panel.pcolormesh(GRID, GRID, values.real, vmin=-1, vmax=1)
        panel.set(xlabel="k", aspect=1)
    panels[0].set(title="Kernel", ylabel="x", ylim=(SIDE, 0))
    for panel, q in zip(panels[1:], ORDERS, strict=True):
        panel.set_title(f"{q} points: error {error(interpolated(q)):.1f}%")
        panel.plot(
            SIDE * points(q), np.full(q, SIDE), "o", color="tab:red", markersize=4, clip_on=False, zorder=3
        )
    figure.colorbar(image, ax=panels, label="Real part", shrink=0.8, pad=0.015)
    return figure


def tree(panel: Axes, levels: list[int], leaf: int, colour: str) -> None:
    """A quadtree whose nodes of depth d stand at levels[d], with the path to one leaf coloured."""
    for depth, level in enumerate(levels):
        for node in range(4**depth):
            place = (node + 0.5) / 4**depth
            chosen = node == leaf // 4 ** (len(levels) - 1 - depth)
            if depth:
                parent = (node // 4 + 0.5) / 4 ** (depth - 1)
                panel.plot([parent, place], [levels[depth - 1], level], color=colour if chosen else "0.6")
            face = colour if chosen else "white"
            panel.plot(place, level, "s", markersize=36 / 2**depth, mfc=face, mec="black", zorder=3)
    panel.set(xlim=(0, 1), xticks=[], ylim=(2.35, -0.35), yticks=range(3), frame_on=False)
    panel.tick_params(length=0)


def fig2() -> Figure:
    figure, (model, data) = sketch.page(9, 3.4, columns=2, sharey=True)
    tree(model, [0, 1, 2], 6, MODEL)
    tree(data, [2, 1, 0], 9, DATA)
    model.set(title=r"Model $(\tau, p)$: boxes A", yticklabels=[f"Level {level}" for level in range(3)])
    data.set_title("Data $(f, h)$: boxes B")
    return figure


def boxes(panel: Axes, count: int, inside: tuple[float, float], colour: str, carries: bool) -> None:
    """`count` boxes a side, with the one round `inside` coloured and, if it `carries` them, its points."""
    edges = np.linspace(0, 1, count + 1)
    panel.hlines(edges, 0, 1, color="0.5", linewidth=0.5)
    panel.vlines(edges, 0, 1, color="0.5", linewidth=0.5)
    left, top = np.floor(np.multiply(inside, count)) / count
    panel.add_patch(Rectangle((left, top), 1 / count, 1 / count, color=colour, alpha=0.6, linewidth=0))
    if carries:
        grid = np.meshgrid(left + points(4) / count, top + points(4) / count)
        panel.plot(*grid, "o", color="black", markersize=4 / np.sqrt(count), markeredgewidth=0.3)
    panel.set(xlim=(0, 1), ylim=(1, 0), xticks=[], yticks=[], aspect=1)


def fig3() -> Figure:
    stages = ("initialise", "recurse", "recurse, switch", "recurse", "recurse, terminate")
    last = len(stages) - 1
    figure, (models, datas) = sketch.page(9.5, 4.4, 2, len(stages))
    for level, (model, data, stage) in enumerate(zip(models, datas, stages, strict=True)):
        boxes(model, 2**level, (0.33, 0.6), MODEL, carries=2 * level >= last)
        boxes(data, 2 ** (last - level), (0.6, 0.33), DATA, carries=2 * level <= last)
        model.set(title=f"Level {level}\n{stage}", xlabel="Slowness $p$")
        data.set_xlabel("Offset $h$")
    models[0].set_ylabel("Model, boxes A\n" + r"Intercept time $\tau$")
    datas[0].set_ylabel("Data, boxes B\nFrequency $f$")
    return figure


sketch.draw(globals())
