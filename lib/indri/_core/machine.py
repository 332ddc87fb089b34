"""The memory and cores that this process may use: the machine's, or its container's or batch job's."""

import math
import os
from collections.abc import Iterator
from functools import cache

_MEMBERSHIP, _CGROUPS = "/proc/self/cgroup", "/sys/fs/cgroup"


def _words(path: str) -> list[str]:
    try:
        with open(path, encoding="utf-8", errors="surrogateescape") as file:
            return file.read().split()
    except OSError:
        return []


def _control_groups(controller: str) -> Iterator[str]:
    """The folders of this process's cgroups, of version 1 or 2, and of those above, which bind too."""
    for line in _words(_MEMBERSHIP):
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            names = path.strip("/").split("/")
            yield from (os.path.join(_CGROUPS, controllers, *names[:n]) for n in range(len(names) + 1))


def _numbers(folder: str, *files: str) -> list[int]:
    """Without the words that mean no limit, `max` and -1."""
    return [int(word) for file in files for word in _words(os.path.join(folder, file)) if word.isdecimal()]


@cache
def machine_memory() -> float:
    """In bytes; infinite where the system does not tell."""
    sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")] if hasattr(os, "sysconf") else []
    for folder in _control_groups("memory"):
        sizes += _numbers(folder, "memory.max", "memory.limit_in_bytes")
    return min(sizes, default=math.inf)


@cache
def machine_cores() -> int:
    counts = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    for folder in _control_groups("cpu"):
        match _numbers(folder, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"):
            case [quota, period]:
                counts.append(math.ceil(quota / period))
    return min(counts)


def host_name() -> str:
    return os.uname().nodename if hasattr(os, "uname") else os.environ.get("COMPUTERNAME", "unknown")
