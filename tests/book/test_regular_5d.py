"""From shots to a regular grid, against the earth that made them."""

from building import build, entry
from indri import rsf


def test_true_positions_bring_the_survey_to_its_grid():
    folder = build("beyond/regular-5d", "entry.json")
    regular, centred, _ = (value for *_, value in entry(folder)["claims"][0]["rows"])
    assert regular > centred + 6
    assert rsf.read(folder / "regular.rsf").axes[1:] == rsf.read(folder / "truth.rsf").axes[1:]
