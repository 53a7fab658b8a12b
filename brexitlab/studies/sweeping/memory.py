"""Whether a sweep's result will fit, and what to keep if it will not."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from brexitlab.errors import InputError
from brexitlab.results.storage import LARGEST_RESULT_BYTES
from brexitlab.studies.sweeping.answers import GROUPS

# Summarising and saving a result can take as much again as the result itself.
_SHARE_OF_FREE_MEMORY = 0.5
_SHARE_OF_A_FILE = 0.9  # the rest is for the bands and the reasons
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def room() -> float:
    """The bytes that a result may take: what `load` accepts, and what this process can spare."""
    free = [_number("/proc/meminfo", r"MemAvailable:\s*(\d+)") * 1024]
    if (resident := _number("/proc/self/status", r"VmRSS:\s*(\d+)") * 1024) < math.inf:
        free += [_number(file, r"(\d+)") - resident for file in _CONTAINER_LIMITS]
        mapped = _number("/proc/self/status", r"VmSize:\s*(\d+)") * 1024
        free.append(_number("/proc/self/limits", r"Max address space\s*(\d+)") - mapped)
    return min(_SHARE_OF_A_FILE * LARGEST_RESULT_BYTES, _SHARE_OF_FREE_MEMORY * max(min(free), 0))


def _number(file: str, pattern: str) -> float:
    """A figure that Linux reports. Infinite where there is no limit, or no such report."""
    with suppress(OSError):
        if found := re.search(pattern, Path(file).read_text(errors="replace")):
            return float(found[1])
    return math.inf


def require_room(each: Mapping[str, int], points: int, limit: float) -> None:
    """Refuse variables, of `each` bytes a point, that pass the limit. Name a choice that fits."""
    needed = sum(each.values()) * points
    if needed <= limit:
        return
    advice = f"Sweep at most {int(limit / needed * points):,} points at a time"
    for choice in ("common", "headline", "welfare_long_run"):
        size = points * sum(each.get(name, 0) for name in GROUPS.get(choice, [choice]))
        if 0 < size <= limit and each.keys() >= {*GROUPS.get(choice, [choice])}:
            advice += f", or use --keep {choice} (in Python, keep={choice!r}), which takes "
            advice += _in_words(size)
            break
    raise InputError(
        f"The results of {points:,} points would take {_in_words(needed)}, and there is room for "
        f"{_in_words(limit)}. {advice}."
    )


def _in_words(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.3g} MB"
