"""Sending tasks to a Dask scheduler."""

import logging
import warnings
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from functools import partial
from typing import Any, NamedTuple

from indri._core.errors import IndriError, warn
from indri._core.threads import thread_count
from indri._core.version import __version__
from indri.cli._loop import Done, Task, in_order, perform

try:
    import distributed
except ImportError as error:
    raise IndriError(
        "cluster= needs Dask; install Indri with its extra, as in pip install '.[cluster]'"
    ) from error

_CONNECT_SECONDS = 3
# Long enough for a worker to be restarted, or a batch system to replace it.
_PATIENCE_SECONDS = 120


def _installed_version() -> Callable[[], str]:
    """A function for workers. Being nested, it travels by value, and so runs where Indri is missing."""

    def version() -> str:
        try:
            import indri
        except ImportError:
            return "none"
        return indri.__version__

    return version


def _connect(address: str, closing: ExitStack) -> Any:
    # Dask's logs and advice would break the rule of one line for a failure.
    logging.disable(logging.CRITICAL)
    warnings.filterwarnings("ignore", module="distributed")
    target: Any = address
    if address == "local":
        target = closing.enter_context(
            distributed.LocalCluster(
                n_workers=thread_count(),
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                silence_logs=logging.CRITICAL,
                memory_limit=0,
            )
        )
    try:
        return closing.enter_context(distributed.Client(target, timeout=_CONNECT_SECONDS))
    except (OSError, ValueError) as error:
        raise IndriError(
            f"no Dask scheduler answers at {address}; give tcp://HOST:PORT of one, or cluster=local"
        ) from error


class _Scheduler:
    """A connection that notices when no worker is left, where Dask would wait for ever."""

    def __init__(self, address: str, closing: ExitStack) -> None:
        self.address = address
        self.client = _connect(address, closing)
        self._had_workers = False

    def threads(self) -> int:
        count: int = sum(self.client.nthreads().values())
        self._had_workers |= count > 0
        return count

    def check_workers(self) -> None:
        versions = self.client.run(_installed_version())
        self._had_workers = bool(versions)
        if not versions:
            warn(f"{self.address} has no workers yet; waiting for one")
        for worker, version in versions.items():
            if version != __version__:
                raise IndriError(f"worker {worker} has Indri version {version}; install {__version__} there")

    def result_of(self, future: Any) -> Done:
        deserted = 0
        while not future.done():
            with suppress(TimeoutError):
                return future.result(timeout=1)
            deserted = deserted + 1 if not self.threads() and self._had_workers else 0
            if deserted == 1:
                warn(f"{self.address} has lost its last worker; waiting {_PATIENCE_SECONDS} s for another")
            if deserted > _PATIENCE_SECONDS:
                raise IndriError(f"no worker came back to {self.address}; start some and run again")
        return future.result()


class _Remote(NamedTuple):
    scheduler: _Scheduler
    future: Any

    def result(self) -> Done:
        return self.scheduler.result_of(self.future)


def on_cluster(
    work: Callable[..., Any], tasks: Iterable[Task], most: int, address: str
) -> Generator[Done, None, None]:
    """Two tasks in flight for each worker thread, and at most `most`.

    The arrays travel inside the task, not scattered, so the scheduler can repeat one whose worker dies.
    """
    with ExitStack() as closing:
        scheduler = _Scheduler(address, closing)

        def submit(task: Task) -> _Remote:
            # Wrapped, because Dask takes apart the tuples that it finds among arguments.
            return _Remote(scheduler, scheduler.client.submit(partial(perform, work, task, 1), pure=False))

        try:
            scheduler.check_workers()
            yield from in_order(submit, tasks, lambda: min(max(2 * scheduler.threads(), 1), most))
        except distributed.KilledWorker as error:
            raise IndriError("one task killed several workers in turn; give them more memory") from error
        except Exception as error:
            # What a closed client raises differs from one version of Dask to the next.
            if isinstance(error, CancelledError | OSError) or scheduler.client.status != "running":
                raise IndriError(f"the scheduler at {address} was lost; restart it and run again") from error
            raise
