"""The stacks of both flows over the true one, and their errors."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from model import GATHERS, WAVES
from truth import HALF_WAVELET, TIME, line, times, true_stack

from indri.book import sketch

FLOWS = {"scalar": ("By component", "tab:red"), "vector": ("Vector flow", "tab:blue")}
ERROR_GAIN = 4


def wiggles(panel: Axes, traces: np.ndarray, label: str, colour: str, width: float = 0.8) -> None:
    curves = panel.plot(np.arange(GATHERS) + traces.T, TIME.coordinates, color=colour, linewidth=width)
    curves[0].set_label(label)


def shade(panel: Axes, wave: str) -> None:
    edges = np.arange(GATHERS + 1) - 0.5
    for t in times(wave).T:
        panel.stairs(t + HALF_WAVELET, edges, baseline=t - HALF_WAVELET, fill=True, color="#fff3cf")


def stacks() -> Figure:
    figure, axes = sketch.page(12, 9.5, 2, 6, sharex=True, sharey=True)
    for wave, columns in zip(WAVES, axes.T.reshape(2, 3, 2), strict=True):
        true = true_stack(wave)
        for component, (upper, lower) in enumerate(columns):
            wiggles(upper, true[component], "True", "0.7", 2.6)
            for way, style in FLOWS.items():
                found = line(f"{way}1-{wave}-stack")[component]
                wiggles(upper, found, *style)
                wiggles(lower, ERROR_GAIN * (found - true[component]), *style)
            shade(upper, wave)
            shade(lower, wave)
            upper.set_title(f"{wave.upper()} stack, {'ZXY'[component]}")
            lower.set(title=f"Error, times {ERROR_GAIN}", xlabel="Gather", xticks=range(GATHERS))
    for panel in axes[:, 0]:
        panel.set(ylabel="Time (s)", ylim=(1.8, 0.3))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


sketch.draw(globals())
