"""The Radon demultiple example, and that its check on a field record can fail."""

import shlex

import numpy as np

from building import build, copy_example, entry
from indri import rsf, snr
from support import shell


def test_the_multiples_leave_the_spectrum_and_the_primaries_stay():
    folder = build("beyond/multiples", "cmp-scan.rsf cmp-rescan.rsf")
    true, recorded, primaries, before, after = (
        rsf.read(folder / f"{name}.rsf") for name in ("true", "cmp", "cmp-kept", "cmp-scan", "cmp-rescan")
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


def test_the_field_check_fails_a_filter_that_destroys_the_stack(field):
    folder = copy_example("beyond/multiples")

    def judged():
        shell(f"env -u RSFROOT INDRI_DATA={shlex.quote(str(field))} scons -Q -j2 -C {folder} entry.json")
        page = entry(folder)
        return page["claims"][-1]["verdict"], [kept for _, kept in page["tables"][0]["rows"]]

    verdict, (planted, real, _) = judged()
    assert verdict == "holds" and min(planted, real) > 0.9

    # Velocities that are too high take the primaries for multiples.
    flow = folder / "SConstruct"
    flow.write_text(flow.read_text().replace("velocity=${SOURCES[1]}", "tnmo=0.5,2 vnmo=1800,2500"))
    verdict, (planted, real, _) = judged()
    assert verdict == "does not hold" and max(planted, real) < 0.5
