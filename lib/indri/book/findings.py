"""Claims with their measured verdicts, and tables, as a script hands them to the page."""

import json
from collections.abc import Iterable, Sequence


class Findings:
    def __init__(self) -> None:
        self._claims: list[dict[str, str]] = []
        self._tables: list[dict[str, object]] = []

    def claim(self, statement: str, measured: str, *checks: object) -> None:
        """The claim holds if all `checks` are true, and partly if some are."""
        verdict = "yes" if all(checks) else "partly" if any(checks) else "no"
        self._claims.append({"statement": statement, "measured": measured, "verdict": verdict})

    def table(self, name: str, caption: str, heads: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """`name` is as published, such as table3-1, or another word for a table of our own."""
        cells = [list(map(str, row)) for row in rows]
        self._tables.append({"name": name, "caption": caption, "heads": list(heads), "rows": cells})

    def print(self) -> None:
        print(json.dumps({"claims": self._claims, "tables": self._tables}, indent=1))
