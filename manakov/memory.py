"""Refusal of requests that cannot fit, before the system starts to swap or kills the process."""

from contextlib import suppress
from decimal import Decimal
from pathlib import Path

from manakov.errors import TooLargeError

FIELD_BYTES_PER_POINT = 32
_ALWAYS_FITS = 64 * 2**20  # below this, asking the system would cost more than a small solve
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available() -> int:
    """Bytes of free memory, or a container's limit if that is lower."""
    import psutil

    limits = [psutil.virtual_memory().available]
    for file in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(file).read_text()))
    return min(limits)


def require(size: int, request: str, remedy: str) -> None:
    if size > _ALWAYS_FITS and size > (free := available()):
        raise TooLargeError(
            f"{request} would need {_readable(size)} of memory and {_readable(free)} "
            f"is available; {remedy}"
        )


def _readable(size: int) -> str:
    for power, unit in ((5, "PB"), (4, "TB"), (3, "GB")):
        if size >= 1000**power:
            return f"{Decimal(size) / 1000**power:.3g} {unit}"
    return f"{size / 1e6:.0f} MB"
