"""Tables of a few values for each sensor or gather, which a later run applies."""

from indri import IndriError, cli


def earlier_table(path: str, job: cli.Job, layout: cli.Layout, rows: int, what: str, key: str) -> cli.Feed:
    """`what` names the contents, and `key` the parameter that wrote them."""
    reader = job.input(path)
    if rows not in (axis.n for axis in reader.axes):
        raise IndriError(f"{reader.name} is no table of {what}; give the {key}= file of an earlier run")
    space = layout.shape[1:-1] if reader.size > rows and reader.axes[0].label != "Gather" else ()
    return cli.matching_feed(reader, layout, [(rows, *space)], f"the {what} of these traces")
