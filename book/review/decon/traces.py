"""One component after both deconvolutions, and their errors."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure
from model import STRENGTHS

from indri import rsf
from indri.book import sketch

COLOURS = {"scalar": "tab:red", "quaternion": "tab:green"}


def compared(component: str) -> Figure:
    index = list(STRENGTHS).index(component)
    traces = {name: rsf.read(f"{name}.rsf").data[index, 0] for name in ("desired", "ringing", *COLOURS)}
    time = rsf.read("desired.rsf").axes[0].coordinates
    figure, (before, after, errors) = sketch.page(11, 6.5, 3, sharex=True)
    after.sharey(before)
    for panel in (before, after):
        panel.plot(time, traces["desired"], color="0.75", linewidth=2.5, label="Desired")
        panel.set_ylabel("Amplitude")
    before.plot(time, traces["ringing"], color="black", linewidth=0.8, label="Ringing")
    for (name, colour), dashes in zip(COLOURS.items(), ("--", "-"), strict=True):
        summed = np.square(traces[name] - traces["desired"]).cumsum()
        after.plot(time, traces[name], dashes, color=colour, linewidth=0.9, label=name.capitalize())
        errors.plot(time, summed, dashes, color=colour, label=f"{name.capitalize()}: {summed[-1]:.2f}")
    errors.set(xlabel="Time (s)", ylabel="Summed squared error", xlim=time[[0, -1]])
    titles = (f"(a) {component} component, before", "After deconvolution", "(b) Errors")
    for panel, title in zip((before, after, errors), titles, strict=True):
        panel.set_title(title, loc="left")
        panel.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=3, borderaxespad=0)
    return figure


sketch.draw({f"fig{number}": partial(compared, name) for number, name in enumerate(STRENGTHS, 2)})
