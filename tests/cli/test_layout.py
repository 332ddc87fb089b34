import numpy as np
import pytest

from indri import IndriError, cli, rsf
from indri.cli._feeds import matching_feed


@pytest.mark.parametrize(
    ("header", "caxis", "most_space", "shape", "count"),
    [
        ("n1=9", None, 1, (1, 1, 9), 1),
        ("n1=9 n2=3", None, 1, (1, 3, 9), 1),
        ("n1=9 n2=5 n3=3 n4=2", None, 1, (3, 5, 9), 2),
        ("n1=9 n2=5 n3=3 n4=2", 0, 1, (1, 5, 9), 6),
        ("n1=9 n2=5 n3=3 n4=2", 4, 4, (2, 3, 5, 9), 1),
        ("n1=9 n2=5 n3=3 n4=2 label4=Component", None, 4, (2, 3, 5, 9), 1),
        ("n1=9 n2=5 n3=6", None, 4, (1, 6, 5, 9), 1),
        ("n1=9 n2=5 n3=6", None, 1, (1, 5, 9), 6),
        ("n1=9 n2=5 n4=3", None, 1, (3, 5, 9), 1),
        ("n1=9 n2=3 label2=Component", None, 1, (3, 1, 9), 1),
        ("n1=9 n2=5 n3=1 label3=Component n4=3", None, 4, (1, 5, 9), 3),
    ],
)
def test_gathers(header, caxis, most_space, shape, count):
    layout = cli.component_layout(rsf.Header(header), caxis, most_space=most_space)
    assert (layout.shape, layout.count) == (shape, count)


@pytest.mark.parametrize(("header", "caxis"), [("n2=5 n3=5", 3), ("n1=3", 1), ("n2=5 n3=6 n4=3", None)])
def test_components_that_cannot_be_are_refused(header, caxis):
    with pytest.raises(IndriError, match="caxis="):
        cli.component_layout(rsf.Header(header), caxis)


def mask_feed(shape):
    layout = cli.component_layout(rsf.Header("n1=9 n2=5 n3=3 n4=2"), None)
    rsf.write("mask.rsf", np.arange(np.prod(shape)).reshape(shape))
    with cli.Source("mask.rsf", zero_nan=False) as reader:
        feed = matching_feed(reader, layout, [(5,), (3, 5)], "one a trace")
        return [feed.read(1)[0] for _ in range(2)]


@pytest.mark.parametrize(
    ("shape", "gather", "second_starts"),
    [
        ((5,), (5,), 0),
        ((5, 1), (5,), 0),
        ((3, 5), (3, 5), 0),
        ((2, 5), (5,), 5),
        ((10,), (5,), 5),
        ((2, 3, 5), (3, 5), 15),
    ],
)
def test_a_mask_serves_each_gather(shape, gather, second_starts):
    first, second = mask_feed(shape)
    assert first.shape == gather and second.flat[0] == second_starts


@pytest.mark.parametrize("shape", [(4,), (5, 3), (4, 5)])
def test_a_mask_of_another_shape_is_refused(shape):
    with pytest.raises(IndriError, match="one a trace: 5 or 5 x 3"):
        mask_feed(shape)


def test_offsets_of_a_gather_serve_each_of_its_components_panels():
    layout = cli.panel_layout(rsf.Header("n1=9 n2=5 n3=3 n4=2"))
    rsf.write("offset.rsf", np.arange(10).reshape(2, 5))
    with cli.Source("offset.rsf", zero_nan=False) as reader:
        feed = matching_feed(reader, layout, [(5,)], "one a trace")
        assert [*feed.read(2)[:, 0], *feed.read(4)[:, 0]] == [0, 0, 0, 5, 5, 5]
