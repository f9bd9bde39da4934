"""Running out of memory or of disk: no fault of Duewise's, and each has a cure."""

import errno
from collections.abc import Iterator
from pathlib import Path

MEMORY_CURE = "Close other programs and try again, or plan fewer jobs or machines at a time."
_PAGING_FILE_TOO_SMALL = 1455  # Windows' code


class Shortage(Exception):
    """The message is for the planner."""


def shortage(error: BaseException) -> str | None:
    """What ran out, with the cure. None for any other error."""
    for link in _chain(error):
        if isinstance(link, Shortage):
            return str(link)
    if lacks_memory(error):
        return f"Duewise ran out of memory. {MEMORY_CURE}"
    return "The disk is full. Free some room on it and try again." if lacks_room(error) else None


def lacks_memory(error: BaseException) -> bool:
    return any(
        isinstance(link, MemoryError)
        or getattr(link, "errno", None) == errno.ENOMEM
        or getattr(link, "winerror", None) == _PAGING_FILE_TOO_SMALL
        for link in _chain(error)
    )


def lacks_room(error: BaseException) -> bool:
    return any(
        getattr(link, "errno", None) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(link, "sqlite_errorname", None) == "SQLITE_FULL"
        for link in _chain(error)
    )


def disk_full(place: Path | str) -> str:
    return f"The disk that holds {place} is full. Free some room on it and try again."


def _chain(error: BaseException | None) -> Iterator[BaseException]:
    """Tidying up after a shortage often fails in turn, with an error of another kind."""
    while error is not None:
        yield error
        error = error.__context__
