"""Reads in a child process, so that a parser that crashes, hangs or swells costs only that process."""

import hashlib
import pickle
import queue
from collections.abc import Sequence
from dataclasses import replace

from host.log import log_failure
from host.processes import ChildProcess, Ended, start_ahead
from host.shortages import MEMORY_CURE
from sheets import limits
from sheets.reading.outcome import NO_CHOICES, NO_CONTEXT, Choices, Context, File, Mistake, Reading

WORKER = "sheets.reading.worker"
FRESH_COPY = "Copy the job table into a new workbook, save it as .xlsx and try that."


def keep_reader_ready() -> None:
    """The next reader loads its code while the planner is still picking a file."""
    start_ahead(WORKER, {})


def read_file(data: bytes, name: str, choices: Choices = NO_CHOICES) -> Reading:
    return read_files([File(name, data)], choices)


def read_files(
    files: Sequence[File], choices: Choices = NO_CHOICES, context: Context = NO_CONTEXT
) -> Reading:
    """Never raises. Their tables may come in any order."""
    request = pickle.dumps((list(files), choices, context))
    return replace(_read_in_child(files, request), key=hashlib.sha256(request).hexdigest()[:32])


def refusal(text: str, cure: str) -> Reading:
    return Reading(mistakes=(Mistake(text, cure=cure),))


def _read_in_child(files: Sequence[File], request: bytes) -> Reading:
    name = ", ".join(file.name for file in files)
    if sum(len(file.data) for file in files) > limits.FILE_BYTES:
        what = "The file is" if len(files) == 1 else "Together the files are"
        return refusal(
            f"{what} larger than {limits.FILE_BYTES // limits.MB} MB, the most that is read.", FRESH_COPY
        )
    inbox: queue.Queue[tuple[ChildProcess, Reading | Ended]] = queue.Queue()
    try:
        child = ChildProcess(WORKER, inbox, {})
    except OSError as error:
        return refusal(f"The reader could not be started ({error}).", "Close other programs and try again.")
    try:
        child.tell(request)
        _, answer = inbox.get(timeout=limits.SECONDS)
    except queue.Empty:
        return refusal(f"Reading the file took over {limits.SECONDS:g} seconds and was stopped.", FRESH_COPY)
    finally:
        child.end()
    if isinstance(answer, Ended) and answer.lacked_memory:
        return refusal("Duewise ran out of memory while it read the file.", MEMORY_CURE)
    return _crashed(name, answer.failure or "") if isinstance(answer, Ended) else answer


def _crashed(name: str, cause: str) -> Reading:
    details = log_failure(f"The reader crashed on {name!r}.", cause)
    return refusal(
        "The file could not be read, because the reader crashed. The fault may be Duewise's own.",
        f"{FRESH_COPY} {details}",
    )
