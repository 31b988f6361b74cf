"""The limits that a container, SLURM or systemd sets, which the machine's own figures hide."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

MOUNT, MEMBERSHIP = "/sys/fs/cgroup", "/proc/self/cgroup"


def limits(controller: str, names: list[str], mount: str, membership: str) -> Iterator[list[int]]:
    """The numbers in these files, for this process's group and for each group above it.

    Version 2 of cgroups has the controller "". A group with no limit says "max" or −1.
    """
    groups = {PurePosixPath("/")}
    with suppress(OSError, ValueError):
        for line in Path(membership).read_text("utf-8").splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                groups |= {PurePosixPath(path), *PurePosixPath(path).parents}
    for group in groups:
        with suppress(OSError, ValueError):
            folder = Path(mount, controller, *group.parts[1:])
            numbers = [int(x) for name in names for x in (folder / name).read_bytes().split()]
            if numbers and min(numbers) > 0:
                yield numbers


def memory(mount: str = MOUNT, membership: str = MEMBERSHIP) -> list[int]:
    """In bytes."""
    files = ("", ["memory.max"]), ("memory", ["memory.limit_in_bytes"])
    return [found[0] for where in files for found in limits(*where, mount, membership)]


def cores(mount: str = MOUNT, membership: str = MEMBERSHIP) -> list[int]:
    """In cores' worth of time, rounded up."""
    files = ("", ["cpu.max"]), ("cpu", ["cpu.cfs_quota_us", "cpu.cfs_period_us"])
    return [-(-x[0] // x[-1]) for where in files for x in limits(*where, mount, membership)]
