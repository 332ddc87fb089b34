"""Fig. 6, which sffigure cannot draw: a gather in grey beside panels that share a scale in decibels."""

import numpy as np
from matplotlib.figure import Figure
from scipy.signal import hilbert

from indri import rsf
from indri.book import sketch

TITLES = {
    "direct": "Direct sum",
    "published": "Butterfly, N = 32, q = 9",
    "larger": "Butterfly, N = 128, q = 9",
    "auto": "Indri's default",
}
RANGE_DB = 18


def fig6() -> Figure:
    figure, (left, *panels) = sketch.page(13, 5.6, columns=1 + len(TITLES), sharey=True)
    gather = rsf.read("marine.rsf")
    times = gather.axes[0].coordinates
    gain = times**1.5
    traces = gather.data * gain
    clip = np.percentile(np.abs(traces), 99)
    left.pcolormesh(rsf.read("offset.rsf").data, times, traces.T, vmin=-clip, vmax=clip)
    left.set(title="Gather", xlabel="Offset (m)", ylabel="Time (s)", ylim=(times[-1], 0))

    slownesses = 1000 * rsf.read("marine-direct.rsf").axes[1].coordinates
    envelopes = np.abs(hilbert([rsf.read(f"marine-{name}.rsf").data * gain for name in TITLES]))
    decibels = 20 * np.log10(envelopes / np.percentile(envelopes[0], 99.9))
    for panel, title, values in zip(panels, TITLES.values(), decibels, strict=True):
        image = panel.pcolormesh(slownesses, times, values.T, vmin=-RANGE_DB, vmax=0, cmap="viridis")
        panel.set(title=title, xlabel="Slowness (s/km)")
    figure.colorbar(image, ax=panels, label="Envelope (dB)", pad=0.01, aspect=35)
    return figure


sketch.draw(globals())
