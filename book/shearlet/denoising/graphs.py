"""The sweeps of trials.py."""

import json
from pathlib import Path

from matplotlib.figure import Figure

from indri.book import sketch

STYLES = ("-", "--", "-", ".")


def sweeps() -> Figure:
    trials = json.loads(Path("trials.json").read_text(encoding="utf-8")).values()
    figure, panels = sketch.page(10, 6, 2, len(trials) // 2, sharex=True, sharey="row")
    for axes, trial in zip(panels.T.flat, trials, strict=True):
        for (window, result), style in zip(trial["factors"]["window"].items(), STYLES, strict=True):
            axes.plot(trial["percents"], result["curve"], style, label=window)
        axes.axhline(
            trial["methods"]["Our default"]["snr"], color="black", linestyle=":", label="Our default"
        )
        axes.set(title=trial["title"], xlabel="Threshold (% of RMS)", ylabel="SNR (dB)")
        axes.label_outer()
        axes.grid(alpha=0.3)
    figure.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


sketch.draw(globals())
