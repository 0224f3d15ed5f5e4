"""Says before the work starts whether it fits in memory."""

import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

from rankagg_core import InputError

_VARIABLE = "RANKAGG_MEMORY_GB"
_JOBS_AT_ONCE = "RANKAGG_JOBS_AT_ONCE"  # `--jobs` sets it in its workers.
_ASSUMED_MEMORY = 8e9  # For a sandbox that hides /proc.
_OWN_GROUPS, _GROUPS = Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def memory_budget() -> float:
    """The bytes that one job may use: half of what it could get, unless set."""
    if setting := _number(_VARIABLE, "gigabytes"):
        return setting * 1e9
    share = _shared_memory() / (_number(_JOBS_AT_ONCE, "jobs") or 1)
    return min([share, *_left_under_ulimit()]) / 2


def require_memory(bytes_needed: float, what: str) -> None:
    """Refuse a job that would not fit, and say what would work."""
    if bytes_needed > (budget := memory_budget()):
        raise InputError(
            f"{what} needs about {bytes_needed / 1e9:,.3g} GB, and the limit is "
            f"{budget / 1e9:,.3g} GB. The pipelines auto and borda work at any size. Fewer items "
            f"or classes would also help, or a higher limit in {_VARIABLE}."
        )


def _number(variable: str, unit: str) -> float | None:
    if not (setting := os.environ.get(variable)):
        return None
    with suppress(ValueError):
        if float(setting) > 0:
            return float(setting)
    raise InputError(f"{variable} is {setting!r}. Set it to a number of {unit}, such as 8.")


@cache
def _shared_memory() -> float:
    """The machine's, or the least limit on a control group around this process."""
    import psutil

    sizes = []
    with suppress(OSError):
        sizes.append(psutil.virtual_memory().total)
    for file in _group_limits():
        with suppress(ValueError, OSError):
            sizes.append(int(file.read_text()))
    return float(min(sizes, default=_ASSUMED_MEMORY))


def _group_limits() -> Iterator[Path]:
    """A container limits the top group that it shows. Slurm and systemd limit one further down."""
    groups = {PurePosixPath()}
    with suppress(OSError, ValueError):
        for line in _OWN_GROUPS.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or "memory" in controllers.split(","):
                own = PurePosixPath(path.lstrip("/"))
                groups |= {own, *own.parents}
    for group in groups:
        yield _GROUPS / group / "memory.max"
        yield _GROUPS / group / "memory.high"
        yield _GROUPS / "memory" / group / "memory.limit_in_bytes"


def _left_under_ulimit() -> Iterator[float]:
    """`ulimit -v` and `-d` count reserved addresses, of which Python's libraries take many."""
    import psutil

    if not psutil.LINUX:
        return
    with suppress(psutil.Error, OSError):
        process = psutil.Process()
        for kind, used in ((psutil.RLIMIT_AS, "vms"), (psutil.RLIMIT_DATA, "data")):
            if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                yield max(0, limit - getattr(process.memory_info(), used))
