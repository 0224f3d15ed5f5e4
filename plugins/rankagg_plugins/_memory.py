"""Says before the work starts whether it fits in memory."""

import os
from contextlib import suppress
from pathlib import Path

from rankagg_core import InputError

_VARIABLE = "RANKAGG_MEMORY_GB"
_ASSUMED_MEMORY = 8e9
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_budget() -> float:
    """The bytes that one job may use: half of the machine's or container's, unless set."""
    if setting := os.environ.get(_VARIABLE):
        with suppress(ValueError):
            if float(setting) > 0:
                return float(setting) * 1e9
        raise InputError(f"{_VARIABLE} is {setting!r}. Set it to a number of gigabytes, such as 8.")
    sizes = []
    with suppress(AttributeError, ValueError, OSError):
        sizes.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for limit in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            sizes.append(int(Path(limit).read_text()))
    return min(sizes, default=_ASSUMED_MEMORY) / 2


def require_memory(bytes_needed: float, what: str) -> None:
    """Refuse a job that would not fit, and say what would work."""
    if bytes_needed > (budget := memory_budget()):
        raise InputError(
            f"{what} needs about {bytes_needed / 1e9:,.3g} GB, and the limit is "
            f"{budget / 1e9:,.3g} GB. The pipelines auto and borda work at any size. Fewer items "
            f"or classes would also help, or a higher limit in {_VARIABLE}."
        )
