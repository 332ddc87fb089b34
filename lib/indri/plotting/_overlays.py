"""Curves that are drawn over panels, such as picks, as velocity or slowness to suit each panel."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri.plotting._panels import Curve, Panel
from indri.plotting._sections import MOST_PANELS, as_record

# Velocity times slowness, where one may be by the metre or second and the other by the km or ms.
_PRODUCTS = (1, 1e3, 1e-3, 1e6)


def _quantity(label: str) -> str:
    return next((name for name in ("velocity", "slowness") if name in label.lower()), "")


def takes_overlays(panel: Panel, given: Sequence[Panel]) -> bool:
    """Picks belong on the velocity and slowness panels, not on a gather beside them."""
    if any(_quantity(each.labels[1]) for each in given):
        return bool(_quantity(panel.labels[1]))
    return panel.labels == given[-1].labels


class Overlay(NamedTuple):
    """(curve, time) values, which the header may have named as a `quantity`."""

    traces: Floats
    time: Axis
    quantity: str

    @classmethod
    def of(cls, data: ArrayLike, time: Axis) -> "Overlay":
        record = as_record(data, [time], 0)
        label = getattr(data, "header", {}).get("label", "")
        return cls(np.concatenate(list(record.panels)), record.axes[0], _quantity(label))

    def on(self, panel: Panel) -> Sequence[Curve]:
        """The curve of the panel's slice if that is one of several, else all."""
        traces = self.traces
        if panel.is_one_of_many and len(traces) > 1:
            if panel.slice_number >= len(traces):
                raise IndriError(f"the overlay has {len(traces)} curves; give one, or one for each gather")
            traces = traces[panel.slice_number][None]
        if len(traces) > MOST_PANELS:
            raise IndriError(f"the overlay has {len(traces)} curves; give {MOST_PANELS} or fewer")
        traces = self._converted(traces, panel)
        if _quantity(panel.labels[1]) and panel.x.min() > 0:
            # On such a scan, 0 marks where nothing was picked.
            traces = np.where(traces == 0, np.float32(np.nan), traces)
        return [Curve(self.time.coordinates, trace) for trace in traces]

    def _converted(self, traces: Floats, panel: Panel) -> Floats:
        """Reciprocals, if the curves are named as the other quantity, or are unnamed and off the panel."""
        wanted, reach = _quantity(panel.labels[1]), np.abs(panel.x)
        if wanted in ("", self.quantity) or not traces.any() or not reach.any():
            return traces
        typical = float(np.median(np.abs(traces[traces != 0])))
        if not self.quantity and reach.min() <= typical <= reach.max():
            return traces

        def distance(value: float) -> float:
            return abs(np.log(value / reach.mean()))

        product = min(_PRODUCTS, key=lambda product: distance(product / typical))
        if not self.quantity and not reach.min() <= product / typical <= reach.max():
            return traces
        return np.divide(product, traces, out=np.full_like(traces, np.nan), where=traces != 0)
