"""The stacks of both flows over the true one."""

import numpy as np
from matplotlib.figure import Figure
from model import GATHERS, WAVES
from truth import HALF_WAVELET, TIME, line, times, true_stack

from recipes import sketch

GAIN = 0.9


def stacks() -> Figure:
    figure, axes = sketch.page(12, 7, 1, 6, sharex=True, sharey=True)
    for wave, panels in zip(WAVES, axes.reshape(2, 3), strict=True):
        curves = {
            "True": (true_stack(wave), "0.7", 2.6),
            "By component": (line(f"scalar1-{wave}-stack"), "tab:red", 0.8),
            "Vector flow": (line(f"vector1-{wave}-stack"), "tab:blue", 0.8),
        }
        for component, panel in enumerate(panels):
            for label, (traces, colour, width) in curves.items():
                wiggles = np.arange(GATHERS) + GAIN * traces[component].T
                panel.plot(wiggles, TIME.coordinates, color=colour, linewidth=width)[0].set_label(label)
            for t in times(wave).T:
                edges = np.arange(GATHERS + 1) - 0.5
                panel.stairs(t + HALF_WAVELET, edges, baseline=t - HALF_WAVELET, fill=True, color="#fff3cf")
            panel.set(
                title=f"{wave.upper()} stack, {'ZXY'[component]}", xlabel="Gather", xticks=range(GATHERS)
            )
    axes[0].set(ylabel="Time (s)", ylim=(1.8, 0.3))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


sketch.draw(globals())
