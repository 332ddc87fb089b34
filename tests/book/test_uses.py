import numpy as np

from building import build
from indri import rsf, snr


def test_the_multiples_leave_the_spectrum_and_the_primaries_stay():
    folder = build("beyond/multiples", "true.rsf cmp-before.rsf cmp-after.rsf")
    true, recorded, primaries, before, after = (
        rsf.read(folder / f"{name}.rsf")
        for name in ("true", "cmp", "cmp-primaries", "cmp-before", "cmp-after")
    )
    assert snr(recorded.data, true.data) < 3
    assert snr(primaries.data, true.data) > 25

    def semblance(scan, events):
        time, velocity = scan.axes
        return np.array(
            [scan.data[round((v - velocity.o) / velocity.d), round(t / time.d)] for t, v in events]
        )

    multiples = [(0.8, 1500), (1.2, 1500), (1.3, 1780), (1.6, 1500)]
    assert semblance(before, multiples).min() > 0.5
    assert semblance(after, multiples).max() < 0.15
    assert semblance(after, [(0.4, 1500), (0.9, 1900), (1.3, 2150), (1.7, 2400)]).min() > 0.8
