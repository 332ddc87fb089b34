"""sfqmigrate finds the section, its CMP spacing and its velocities however they are given."""

from pathlib import Path

import numpy as np

import indri
from commands import save_headers
from support import call, misfit, noise, refusal, run, save

TIME, SECTION = indri.Axis(80, 0, 0.004), noise(3, 21, 80)
MIGRATE = "sfqmigrate tnmo=0 vnmo=2000"
IMAGE = indri.qmigrate(SECTION, TIME, 12.5, 2000)


def test_components_may_lie_before_or_after_the_cmps():
    assert misfit(IMAGE, run(MIGRATE, SECTION, d2=12.5).data) < 1e-5
    assert misfit(IMAGE.swapaxes(0, 1), run(MIGRATE, SECTION.swapaxes(0, 1), d3=12.5).data) < 1e-5


def test_velocities_by_cmp_come_from_picks_or_a_table():
    velocity = np.linspace(1800, 2400, 21)[:, None] + 1000 * TIME.coordinates
    expected = indri.qmigrate(SECTION, TIME, 12.5, velocity)
    Path("v.txt").write_text("cmp time velocity\n100 0 1800\n100 0.4 2200\n120 0 2400\n120 0.4 2800\n")
    for name in save("v.rsf", velocity), "v.txt":
        image = run(f"sfqmigrate dx=12.5 velocity={name}", SECTION, o2=100, d2=1, label2="CMP")
        assert misfit(expected, image.data) < 0.01


def test_the_spacing_comes_from_the_headers_and_is_never_a_count():
    axis = {"o2": 100, "d2": 1, "label2": "CMP"}
    assert "dx=" in refusal(MIGRATE, SECTION[0], **axis)
    save_headers("h.rsf", sx=1000 + 125 * np.arange(21), gx=5000 + 125 * np.arange(21), scalco=-10)
    assert misfit(IMAGE[0], run(f"{MIGRATE} tfile=h.rsf", SECTION[0], **axis).data) < 1e-5
    assert b"12.5 apart; check" in call(f"{MIGRATE} tfile=h.rsf dx=25", SECTION[0], **axis).stderr
