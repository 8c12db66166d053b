"""How many cores the process may use."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

_OWN_GROUPS, _ALL_GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def usable_cores() -> int:
    """What ``threads=None`` means for the threads and processes that Python starts.

    The rule is that of Rust's ``available_parallelism``, which the extension's threads follow: the
    affinity mask, within the whole cores of the lowest CPU quota.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, min([cores or 1, *_quotas()]))


def _quotas() -> Iterator[int]:
    """Of the process's control groups and those above them, in either version."""
    with suppress(OSError, ValueError):
        for line in os.fsdecode(_OWN_GROUPS.read_bytes()).splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers:
                yield from _quotas_from(_ALL_GROUPS, group, ["cpu.max"])
            elif "cpu" in controllers.split(","):
                files = ["cpu.cfs_quota_us", "cpu.cfs_period_us"]
                for mount in {"cpu", controllers}:
                    yield from _quotas_from(_ALL_GROUPS / mount, group, files)


def _quotas_from(mount: Path, group: str, files: list[str]) -> Iterator[int]:
    own = Path(group.lstrip("/"))
    for folder in (own, *own.parents):
        with suppress(OSError, ValueError):  # A container hides the folder, or the quota is "max".
            text = b" ".join((mount / folder / file).read_bytes() for file in files)
            quota, period = map(int, text.split())
            if quota > 0 and period > 0:
                yield quota // period
