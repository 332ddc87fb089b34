"""The table that the demo prints: each step's time, and its SNR before and after."""

import time
from pathlib import Path
from typing import Any

import indri


class Summary:
    def __init__(self, project: Any) -> None:
        self.project = project
        self.rows: list[tuple[str, str, str, str | None, str | None, str, str]] = []

    def add(
        self,
        program: str,
        case: str,
        flow: Any,
        *,
        picture: str,
        truth: str | None = None,
        before: str | None = None,
        after: str | None = None,
    ) -> None:
        """Time `flow`, and score the files `before` and `after` (default: its target) against `truth`."""
        target = Path(str(flow[0])).stem
        started = []

        def start(**nodes: object) -> None:
            started.append(time.perf_counter())

        def stop(**nodes: object) -> None:
            Path(f"{target}.seconds").write_text(f"{time.perf_counter() - started[-1]:.2f}")

        self.project.AddPreAction(flow, self.project.Action(start, None))
        self.project.AddPostAction(flow, self.project.Action(stop, None))
        self.project.Clean(flow, f"{target}.seconds")
        self.rows.append((program, case, target, truth, before, after or target, picture))

    def print_at_end(self, built: Any) -> None:
        table = self.project.Alias("summary", list(built), self.project.Action(self._print, None))
        self.project.Default(self.project.AlwaysBuild(table))

    def _print(self, target: object, source: object, env: object) -> None:
        line = "{:20}{:31}{:>9}{:>9}{:>9}  {}".format
        print("\n" + line("Program", "Case", "dB before", "dB after", "Seconds", "Picture"))
        for program, case, timed, truth, before, after, picture in self.rows:
            seconds = Path(f"{timed}.seconds").read_text()
            print(
                line(
                    program, case, _snr(truth, before), _snr(truth, after), seconds, f"demo/Fig/{picture}.png"
                )
            )


def _snr(truth: str | None, estimate: str | None) -> str:
    if not (truth and estimate):
        return "-"
    return f"{indri.snr(indri.rsf.read(f'{estimate}.rsf'), indri.rsf.read(f'{truth}.rsf')):.1f}"
