from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indri import IndriError
from indri.importing import parse_table, read_table

ROWS = [[210, 0.4, 1580.5], [250, 1.2, 2430]]
TITLES = ("cdp", "time (s)", "vrms")


@pytest.mark.parametrize(
    ("text", "titles"),
    [
        ("210 0.4 1580.5\n  250\t1.2   2430 # a remark", ()),
        ("# CDP Time (s) Vrms\n210 .4 1580.5\n# more\n250 1.2 2.43e3\n", TITLES),
        ("CDP, Time (s), Vrms\n210, 0.4, 1580.5\n250, 1.2, 2430", TITLES),
        ('"CDP","Time (s)","Vrms"\n"210","0.4","1,580.5"\n"250","1.2","2,430"', TITLES),
        ("sep=;\nLine 12;;\n;;\nCDP;Time (s);Vrms\n210;0,4;1.580,5\n;;\n250;1,2;2.430", TITLES),
        ("CDP\tTime\tVrms\n\t(s)\t\n210\t0,4\t1 580,5\n250\t1,2\t2\xa0430", None),
        (",CDP,Time (s),Vrms,\n,210,0.4,1580.5,\n,CDP,Time (s),Vrms,\n,250,1.2,2430,", TITLES),
        ("Line,CDP,Time (s),Vrms,QC\nA7,210,0.4,1580.5,checked\nA7,250,1.2,2430,", TITLES),
        ("CDP Time (s) Vrms\n--- ---- ---\n210 0,4 1580,5\n250 1,2 2430", TITLES),
        ("2.1D+02 4.0d-1 1.5805D3\n25D+01 .12D+01 2.43D+03", ()),
        ("```\nCDP,Time,Vrms,QC\n210,0.4 s,1580.5 m/s,n/a\n250,1.2 s,2430 m/s,n/a\n```", None),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(text, titles):
    table = parse_table(text, "t")
    assert table.rows.tolist() == ROWS and titles in (None, table.titles)


def test_fortran_fields_that_run_together():
    assert parse_table(" 0.15E+01-0.25E-01\n-0.10D+02-0.30D+01", "t").rows.tolist() == [
        [1.5, -0.025],
        [-10, -3],
    ]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_encodings(encoding):
    Path("t").write_bytes("CDP;Durée;V\r\n210;0,4;1580,5\r\n250;1,2;2430\r\n".encode(encoding))
    table = read_table("t")
    assert table.rows.tolist() == ROWS and table.titles[1] == "durée"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a b\n", "no row of numbers"),
        ("210;400;1,580\n210;800;2,370", "1,580 on line 1"),
        ("210;400;1.580\n210;800;2.370", "1.580 on line 1"),
        ("210 0.4 158O\n210 0.8 2370", "line 1"),
        ("210 0.4 1580\n210 0.8", "line 2 of t has an empty cell"),
        ("210;0.4;1580\n210;0,8;2370", "line 2"),
        ("0.4 158O\n0.8 2370", "line 1"),
        ("210,0.4,1580\n#REF!,0.8,2370", "line 2"),
        ("210,0.4,nan\n210,0.8,2370", "line 1"),
        ("210 0.4 1580\nend of picks", "line 2"),
    ],
)
def test_doubt_is_an_error(text, cause):
    with pytest.raises(IndriError, match=cause):
        parse_table(text, "t")


@given(st.lists(st.lists(st.floats(-1e9, 1e9), min_size=3, max_size=3), min_size=1), st.sampled_from(" ,\t|"))
def test_printed_numbers_come_back(rows, separator):
    text = "\n".join(separator.join(map(repr, row)) for row in rows)
    assert parse_table(text, "t").rows.tolist() == rows


@given(st.text('0123456789.,;\t\n "#-e(a'))
def test_any_text_is_read_or_refused(text):
    try:
        assert np.isfinite(parse_table(text, "t").rows).all()
    except IndriError as error:
        assert "; " in str(error)
