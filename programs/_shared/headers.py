"""The trace headers that sffromsegy saved, for programs that need the stations' coordinates."""

from collections.abc import Callable

from indri import IndriError, cli
from indri.cli import Array, Indices
from indri.segy import find_table, headers_for


def saved_headers(tfile: str | None, job: cli.Job, source: cli.Source) -> Callable[[Indices], Array]:
    """The headers of the input's traces, by their numbers."""
    remedy = "read the data with sffromsegy tfile=FILE, or name a header file with tfile="
    if not (path := tfile or source.header.get("head")) or path == "none":
        raise IndriError(f"the input has no saved headers to give the stations' coordinates; {remedy}")
    try:
        table = find_table(tfile, source.header, job.input)
        assert table is not None
        return headers_for(source, table, bool(tfile))
    except IndriError as error:
        raise IndriError(str(error).removesuffix(", or give tfile=none for new headers")) from error
