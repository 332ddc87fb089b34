"""One component of the median draw after both deconvolutions, and their summed errors."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure

from indri import rsf
from indri.book import sketch

COLOURS = {"scalar": "tab:red", "quaternion": "tab:green"}


def median_draw() -> dict[str, np.ndarray]:
    """Its (component, time) traces. The ratios of its two methods' errors are nearest the median ones."""
    names = ("desired", "input", *COLOURS)
    draws = {name: rsf.read(f"predictive-{name}.rsf").data[:, :, 0] for name in names}
    scalar, quaternion = (np.square(draws[name] - draws["desired"]).sum(axis=-1) for name in COLOURS)
    leads = np.log(scalar / quaternion)
    middle = np.square(leads - np.median(leads, axis=0)).sum(axis=1).argmin()
    return {name: traces[middle] for name, traces in draws.items()}


def compared(component: str) -> Figure:
    traces = {name: trace["XYZ".index(component)] for name, trace in median_draw().items()}
    time = rsf.read("predictive-desired.rsf").axes[0].coordinates
    figure, (before, after, errors) = sketch.page(8, 5.5, 3, sharex=True)
    after.sharey(before)
    for panel in (before, after):
        panel.plot(time, traces["desired"], color="0.75", linewidth=2.5, label="Desired")
        panel.set_ylabel("Amplitude")
    before.plot(time, traces["input"], color="black", linewidth=0.8, label="Ringing")
    for (name, colour), dashes in zip(COLOURS.items(), ("--", "-"), strict=True):
        summed = np.square(traces[name] - traces["desired"]).cumsum()
        after.plot(time, traces[name], dashes, color=colour, linewidth=0.9, label=name.capitalize())
        errors.plot(time, summed, dashes, color=colour, label=f"{name.capitalize()}: {summed[-1]:.2f}")
    errors.set(xlabel="Time (s)", ylabel="Summed squares", xlim=time[[0, -1]])
    titles = (f"(a) {component} component, before", "After deconvolution", "(b) Errors")
    for panel, title in zip((before, after, errors), titles, strict=True):
        panel.set_title(title, loc="left")
        panel.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=3, borderaxespad=0)
    return figure


sketch.draw({f"fig{number}": partial(compared, name) for number, name in enumerate("XYZ", 2)})
