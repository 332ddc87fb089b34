"""A gather and its velocity spectrum, before and after: two scales, which sffigure cannot share in pairs."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure
from trends import TRENDS, load

from indri import rsf
from indri.book import sketch


def separation(name: str, tpow: float, top: float) -> Figure:
    """`top` is the semblance of full colour."""
    before, after, time, offsets = load(name)
    times = time.coordinates
    gathers = np.array([before, after, before - after]) * times**tpow
    clip = np.percentile(np.abs(gathers[0]), 99)
    figure, axes = sketch.page(14, 6, columns=5, sharey=True)
    for panel, title, gather in zip(axes, ("Recorded", "Primaries", "Removed"), gathers, strict=False):
        panel.pcolormesh(offsets, times, gather.T, vmin=-clip, vmax=clip)
        panel.set(title=title, xlabel="Offset (m)")
    for panel, when in zip(axes[3:], ("before", "after"), strict=True):
        scan = rsf.read(f"{name}-{when}.rsf")
        image = panel.pcolormesh(
            scan.axes[1].coordinates, times, scan.data.T, vmin=0, vmax=top, cmap="viridis"
        )
        panel.plot(TRENDS[name].velocity(times), times, "w--", linewidth=0.6)
        panel.set(title=f"Spectrum {when}", xlabel="Velocity (m/s)")
    axes[0].set(ylabel="Time (s)", ylim=(times[-1], 0))
    figure.colorbar(image, ax=axes[3:], label="Semblance", pad=0.02, aspect=35)
    return figure


sketch.draw(
    {
        "cmp_spectra": partial(separation, "cmp", tpow=0, top=1),
        "viking_spectra": partial(separation, "viking", tpow=1, top=0.5),
        "marine_spectra": partial(separation, "marine", tpow=1.5, top=0.3),
    }
)
