"""From shots to a regular grid, against the earth that made them."""

from building import build
from indri import rsf


def test_true_positions_bring_the_survey_to_its_grid():
    folder = build("beyond/regular-5d", "regular-score.txt centred-score.txt")
    regular, centred = (
        float((folder / f"{name}-score.txt").read_text().split()[0].removeprefix("snr_db="))
        for name in ("regular", "centred")
    )
    assert regular > centred + 6
    assert rsf.read(folder / "regular.rsf").axes[1:] == rsf.read(folder / "truth.rsf").axes[1:]
