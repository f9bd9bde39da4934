"""A small rotating log of crashes, which every process of Duewise writes to."""

import logging
import threading
import traceback
from contextlib import closing
from logging.handlers import RotatingFileHandler
from pathlib import Path

from host.folders import data_folder, make_private
from host.shortages import lacks_memory

MOST_BYTES = 250_000  # in the log, and in the one older file that is kept
_LONGEST_DETAILS = 20_000  # characters; a traceback says most at its end
_lock = threading.Lock()


class _Handler(RotatingFileHandler):
    def handleError(self, record: logging.LogRecord) -> None:
        raise  # as on a full disk. The usual one prints a traceback and passes the record for written


def log_path() -> Path:
    return data_folder() / "duewise.log"


def see_the_log() -> str:
    return f"The details are in {log_path()}."


def log_failure(what: str, cause: BaseException | str) -> str:
    """Returns the sentence that tells the user where the details are. Never raises."""
    if isinstance(cause, BaseException) and lacks_memory(cause):
        traceback.clear_frames(cause.__traceback__)  # their variables hold the memory
    details = cause if isinstance(cause, str) else "".join(traceback.format_exception(cause))
    record = logging.makeLogRecord({"msg": f"{what}\n{details[-_LONGEST_DETAILS:].rstrip()}\n"})
    try:
        with _lock:
            make_private(data_folder())
            # Opened for each record: Windows cannot rotate a file that another process holds open.
            with closing(
                _Handler(
                    log_path(),
                    maxBytes=MOST_BYTES,
                    backupCount=1,
                    encoding="utf-8",
                    errors="backslashreplace",
                )
            ) as handler:
                handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
                handler.emit(record)
    except (OSError, RuntimeError) as error:  # RuntimeError: there is no home folder
        last_line = details.strip().rpartition("\n")[2]
        return f"The log could not be written ({error}). The error was: {last_line}"
    return see_the_log()
