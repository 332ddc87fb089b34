"""Downloads, from a server on loopback."""

import hashlib
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from indri.book.records import RECORDS, download

pytest.importorskip("pooch", reason="needs the book extra")

CONTENT = b"a seismic record"
CHECKSUM = hashlib.sha256(CONTENT).hexdigest()


@pytest.fixture
def url(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    Path("served").write_bytes(CONTENT)
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/served"
        server.shutdown()


def test_a_record_is_fetched_once(url):
    download({"a.su": {"url": url, "sha256": CHECKSUM}}, Path("data"))
    download({"a.su": {"url": f"{url}-gone", "sha256": CHECKSUM}}, Path("data"))
    assert Path("data/a.su").read_bytes() == CONTENT


@pytest.mark.parametrize(
    ("tail", "checksum", "cause"), [("", "0" * 64, "checksum"), ("-gone", CHECKSUM, "fetch")]
)
def test_a_bad_download_leaves_nothing(url, tail, checksum, cause):
    with pytest.raises(SystemExit, match=cause):
        download({"a.su": {"url": url + tail, "sha256": checksum}}, Path("data"))
    assert not list(Path("data").glob("*"))


def test_a_folder_is_made_for_its_files(url):
    download({"line/1.sac": {"url": url, "sha256": CHECKSUM}}, Path("data"))
    assert Path("data/line/1.sac").read_bytes() == CONTENT


def test_a_users_own_file_is_not_replaced(url):
    Path("a.su").write_text("mine")
    with pytest.raises(SystemExit, match="not the published file"):
        download({"a.su": {"url": url, "sha256": CHECKSUM}}, Path())
    assert Path("a.su").read_text() == "mine"


def test_the_checksums_are_those_of_the_records(field):
    found = {name: hashlib.sha256((field / name).read_bytes()).hexdigest() for name in RECORDS}
    assert found == {name: record["sha256"] for name, record in RECORDS.items()}
