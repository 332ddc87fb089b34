"""True positions out of SEG-Y, and the regular grid's geometry back into it, as segyio reads it."""

import numpy as np
import pytest
import segyio

import indri
from support import call, noise, shell

KEYS = "key=mx,my,offx,offy"
# Origin, step and cells of mx, my, offx and offy.
GRID = ((500006.25, 12.5, 5), (6100000, 25, 4), (-100, 100, 3), (-75, 150, 2))
BINS = "bin=" + ",".join(
    f"{key}:{d}:{o}:{o + d * (n - 1)}" for key, (o, d, n) in zip(KEYS[4:].split(","), GRID, strict=True)
)
CENTRES = np.stack(np.meshgrid(*(o + d * np.arange(n) for o, d, n in GRID[::-1]), indexing="ij"))[::-1]
LIVE = noise(*CENTRES.shape[1:]) > 0.2


def geometry(name):
    """Scaled coordinates and the offset word of each trace."""
    with segyio.open(name, ignore_geometry=True) as file:
        keys = ("sx", "sy", "gx", "gy", "cdpx", "cdpy", "scalco", "offset")
        *coordinates, scalar, offset = (file.attributes(getattr(segyio.su, key))[:] for key in keys)
    return *(np.array(coordinates) / np.maximum(-scalar, 1)), offset


@pytest.fixture
def survey(tape):
    """in.sgy, with stations in whole metres off the grid. Gives the live traces' true keys."""
    steps = np.array(GRID)[:, 1:2]
    true = CENTRES[:, LIVE] + steps * np.random.default_rng(0).uniform(-0.4, 0.4, (4, LIVE.sum()))
    (sx, sy), (gx, gy) = source, receiver = np.rint([true[:2] - true[2:] / 2, true[:2] + true[2:] / 2])
    offset = np.hypot(gx - sx, gy - sy)
    tape("in.sgy", noise(LIVE.sum(), 16), sx=sx, sy=sy, gx=gx, gy=gy, offset=offset, cdpx=sx, scalco=1)
    return np.concatenate([(source + receiver) / 2, receiver - source])


def assert_at_centres(name, centres, tolerance=1e-6, chosen=...):
    sx, sy, gx, gy, cdpx, cdpy, offset = (values[chosen] for values in geometry(name))
    found = [(sx + gx) / 2, (sy + gy) / 2, gx - sx, gy - sy, cdpx, cdpy]
    assert np.abs(found - centres.reshape(4, -1)[[0, 1, 2, 3, 0, 1]]).max() <= tolerance
    assert np.abs(offset - np.hypot(*centres[2:]).ravel()).max() <= 0.5 + tolerance


def test_positions_are_the_true_keys_and_the_centres_of_empty_cells(survey):
    shell(f"sffromsegy tape=in.sgy {KEYS} {BINS} position=position.rsf > binned.rsf")
    expected = CENTRES.copy()
    expected[:, LIVE] = survey
    assert np.array_equal(indri.rsf.read("position.rsf").data, expected)
    bins = {key: (d, o, o + d * (n - 1)) for key, (o, d, n) in zip(KEYS[4:].split(","), GRID, strict=True)}
    traces = indri.segy.read("in.sgy", key=KEYS[4:], bin=bins)
    assert np.array_equal(traces.position, expected)
    assert np.allclose(traces.cell[1], (expected[1] - 6100000) / 25)


def test_components_share_a_position_and_each_gather_has_its_own(tape):
    offset, fldr = np.array([8, 21, 29, 12, 33]), [1, 1, 1, 2, 2]
    tape("z.sgy", noise(4, 8), offset=offset[1:], fldr=fldr[1:])
    tape("x.sgy", noise(5, 8), offset=offset, fldr=fldr)
    shell("sffromsegy tape=z.sgy,x.sgy key=offset,fldr bin=offset:10:10 position=position.rsf > binned.rsf")
    assert indri.rsf.read("position.rsf").data.tolist() == [[8, 21, 29], [12, 20, 33]]


def test_an_axis_that_only_counts_has_its_own_coordinates(tape):
    tape("in.sgy", noise(4, 8), offset=[8, 21, 9, 19], sx=[100, 100, 170, 170])
    traces = indri.segy.read("in.sgy", key="offset,sx", bin={"offset": (10, 10), "sx": 0})
    assert traces.position.tolist() == [[[8, 21], [9, 19]], [[0, 0], [1, 1]]]


@pytest.mark.parametrize("headers", ["", "tfile=none"])
def test_regularised_traces_are_written_at_their_cells_centres(survey, headers):
    shell(
        f"sffromsegy tape=in.sgy {KEYS} {BINS} position=position.rsf tfile=headers.rsf"
        f" | sfqpocs position=position.rsf | sftosegy tape=out.sgy {headers}"
    )
    assert_at_centres("out.sgy", CENTRES)


def test_without_regularisation_only_rebuilt_traces_lie_at_the_centres(survey):
    shell(f"sffromsegy tape=in.sgy {KEYS} {BINS} tfile=headers.rsf | sfqpocs | sftosegy tape=out.sgy")
    assert np.array_equal(np.array(geometry("out.sgy"))[:, LIVE.ravel()], geometry("in.sgy"))
    assert_at_centres("out.sgy", CENTRES[:, ~LIVE], 1, ~LIVE.ravel())


@pytest.mark.parametrize("shared", [0, 0.5, 1], ids=["shot", "CMP", "receiver"])
def test_new_offsets_keep_the_point_that_the_gather_shares(tape, shared):
    offset = np.array([-205, -90, 10, 195, 310, 395])
    direction, point = np.array([[0.6], [0.8]]), np.array([[7000], [3000]])

    def stations(offsets):
        return np.concatenate([point + direction * offsets * share for share in (-shared, 1 - shared)])

    words = dict(zip(("sx", "sy", "gx", "gy"), np.rint(100 * stations(offset)), strict=True))
    tape("in.sgy", noise(6, 16), offset=offset, scalco=-100, **words)
    binned = "sffromsegy tape=in.sgy key=offset bin=offset:100:-200 position=x.rsf tfile=headers.rsf"
    shell(f"{binned} | sfqpocs position=x.rsf | sftosegy tape=out.sgy")
    *coordinates, _, _, offsets = geometry("out.sgy")
    assert offsets.tolist() == list(range(-200, 401, 100))
    assert np.abs(coordinates - stations(offsets)).max() < 0.02


def test_a_receiver_moves_and_its_source_stays(tape):
    gx = np.array([2, 23, 52, 77, 98])
    tape("in.sgy", noise(5, 16), gx=gx, sx=60, offset=gx - 60)
    binned = "sffromsegy tape=in.sgy key=gx bin=gx:25:0 position=x.rsf tfile=headers.rsf"
    shell(f"{binned} | sfqpocs position=x.rsf | sftosegy tape=out.sgy")
    sx, _, gx, *_, offset = geometry("out.sgy")
    assert (sx == 60).all() and gx.tolist() == [0, 25, 50, 75, 100] and np.array_equal(offset, gx - 60)


def test_regularised_offsets_no_longer_stray(tape):
    tape("in.sgy", noise(6, 64), offset=[100, 240, 290, 430, 470, 600])
    shell("sffromsegy tape=in.sgy key=offset bin=offset:100 position=x.rsf > binned.rsf")
    scan = "sfqvscan v0=1500 dv=100 nv=5"
    assert b"off axis 2" in call(f"{scan} < binned.rsf").stderr
    assert b"off axis 2" not in shell(f"sfqpocs position=x.rsf < binned.rsf | {scan} 2>&1 > scan.rsf")
