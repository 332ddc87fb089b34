from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indri import IndriError, IndriWarning, cli
from indri.cli._arguments import parse


class Parameters(cli.Parameters):
    niter = cli.integer(100, "iterations", least=1)
    alpha = cli.number(None, "weight", above=0, most=1)
    joint = cli.flag(True, "together")
    mode = cli.choice("hard", ("hard", "soft"), "threshold")
    w = cli.integers(None, "window")
    title = cli.text("", "title")


def values(*words):
    par = parse(Parameters, words)
    return {name: getattr(par, name) for name in par.given}


def test_defaults_stand_until_given():
    par = parse(Parameters, ["alpha=.5", "alpha=1"])
    assert (par.niter, par.alpha, par.w, par.given) == (100, 1.0, None, {"alpha"})


@pytest.mark.parametrize(
    ("word", "value"),
    [
        ("niter=1e2", 100),
        ('niter="7"', 7),
        ("joint=false", False),
        ("joint=0", False),
        ("joint=True", True),
        ("mode=Soft", "soft"),
        ("w=1,2x4,3*9", (1, 4, 4, 9, 9, 9)),
        ("title=a=b c", "a=b c"),
    ],
)
def test_spellings(word, value):
    assert list(values(word).values()) == [value]


@pytest.mark.parametrize(
    "word",
    [
        "niter=abc",
        "niter=1.5",
        "niter=0",
        "niter=",
        "niter=1e999",
        "alpha=nan",
        "alpha=0,5",
        "joint=maybe",
        "mode=x",
        "w=1,,2",
        "w=999999999x1",
        "par=gone",
        "niter",
    ],
)
def test_a_bad_word_is_named(word):
    with pytest.raises(IndriError, match=word.split("=")[0]):
        values(word)


def test_an_unknown_key_gets_the_nearest_name():
    with pytest.warns(IndriWarning, match="did you mean niter="):
        assert values("nitre=3") == {}


def test_keys_from_madagascars_tools_pass_silently(recwarn):
    assert values("--out=x@", "--dryrun=y", "mod=m", "dat=d", "adj=1", "split=3") == {"out": "x@"}
    assert not recwarn


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_par_file_counts_where_it_stands(encoding):
    Path("p").write_bytes('niter=5 alpha=0.5\r\ntitle="café noir"\r\n'.encode(encoding))
    assert values("niter=1", "par=p", "alpha=1") == {"niter": 5, "alpha": 1, "title": "café noir"}


def test_a_par_file_that_would_be_misread_says_so():
    Path("p").write_text("# niter=5")
    with pytest.warns(IndriWarning, match="hides nothing"):
        assert values("par=p") == {"niter": 5}
    Path("p").write_text("")
    with pytest.warns(IndriWarning, match="sets nothing"):
        assert values("par=p") == {}
    for text, cause in [("niter = 5", "space before"), ("par=p", "includes itself"), ("\0", "not a text")]:
        Path("p").write_text(text)
        with pytest.raises(IndriError, match=cause):
            values("par=p")


@pytest.mark.parametrize(
    "text", ["w=1 2 3", "w=1\n2\n3", "w=1 ,2", "w=1\t2.5e3", "alpha=0 ,5", "niter=1 000"]
)
def test_a_list_with_spaces_is_refused(text):
    Path("p").write_text(text)
    with pytest.raises(IndriError, match="commas and no spaces"):
        values("par=p")


@pytest.mark.parametrize(("text", "word"), [("title=two words", "words"), ("niter 5\nalpha=1", "niter")])
def test_a_stray_word_is_named(text, word):
    Path("p").write_text(text)
    with pytest.warns(IndriWarning, match=f"^{word} in line 1"):
        values("par=p")


def test_remarks_continued_lines_and_quoted_names_pass_silently(recwarn):
    Path("p").write_text('# picked on 3 May\nniter=5 \\\nw=1,2 # 2 axes\ntitle="a\xa0b 7"\n')
    assert values("par=p") == {"niter": 5, "w": (1, 2), "title": "a\xa0b 7"} and not recwarn


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@given(st.lists(st.sampled_from([*'="#\\, \n\r\t\xa0.-1', "w", "niter", "title", "\u201c"])).map("".join))
def test_any_par_file_is_parsed_or_refused(tmp_path_factory, text):
    (path := tmp_path_factory.getbasetemp() / "any.par").write_text(text)
    try:
        assert values(f"par={path}").keys() <= {"w", "niter", "title"}
    except IndriError as error:
        assert "; " in str(error)


@given(st.integers(1, 10**12), st.floats(1e-300, 1))
def test_numbers_survive_printing(count, weight):
    assert values(f"niter={count}", f"alpha={weight}") == {"niter": count, "alpha": weight}


@given(st.sampled_from(["niter", "alpha", "joint", "mode", "w"]), st.text("0123456789+-.,eExy*²_ "))
def test_any_text_is_parsed_or_refused(key, text):
    try:
        assert key in values(f"{key}={text}")
    except IndriError as error:
        assert key in str(error)
