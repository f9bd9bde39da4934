"""Reads in a child process, so that a parser that crashes, hangs or swells costs only that process."""

import hashlib
import pickle
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace

from host.log import log_failure
from sheets import limits
from sheets.reading.outcome import NO_CHOICES, NO_CONTEXT, Choices, Context, File, Mistake, Reading
from solver.runtime.child import child_environment, exit_report

WORKER = (sys.executable, "-P", "-m", "sheets.reading.worker")
FRESH_COPY = "Copy the job table into a new workbook, save it as .xlsx and try that."

Reader = subprocess.Popen[bytes]


def start_reader() -> Reader:
    """It loads its code, waits for one request, and ends with this process at the latest."""
    return subprocess.Popen(
        WORKER,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=child_environment(),
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def read_file(data: bytes, name: str, choices: Choices = NO_CHOICES) -> Reading:
    return read_files([File(name, data)], choices)


def read_files(
    files: Sequence[File],
    choices: Choices = NO_CHOICES,
    context: Context = NO_CONTEXT,
    start: Callable[[], Reader] = start_reader,
) -> Reading:
    """Never raises. Their tables may come in any order."""
    request = pickle.dumps((list(files), choices, context))
    return replace(_read_in_child(files, request, start), key=hashlib.sha256(request).hexdigest()[:32])


def refusal(text: str, cure: str) -> Reading:
    return Reading(mistakes=(Mistake(text, cure=cure),))


def _read_in_child(files: Sequence[File], request: bytes, start: Callable[[], Reader]) -> Reading:
    name = ", ".join(file.name for file in files)
    if sum(len(file.data) for file in files) > limits.FILE_BYTES:
        what = "The file is" if len(files) == 1 else "Together the files are"
        return refusal(
            f"{what} larger than {limits.FILE_BYTES // limits.MB} MB, the most that is read.", FRESH_COPY
        )
    try:
        with start() as child:
            try:
                answer, said = child.communicate(request, limits.SECONDS)
            finally:
                child.kill()
        if child.returncode:
            return _crashed(name, exit_report(said, child.returncode))
        reading: Reading = pickle.loads(answer)
    except subprocess.TimeoutExpired:
        return refusal(f"Reading the file took over {limits.SECONDS:g} seconds and was stopped.", FRESH_COPY)
    except (pickle.UnpicklingError, EOFError) as error:
        return _crashed(name, error)
    except OSError as error:
        return refusal(f"The reader could not be started ({error}).", "Close other programs and try again.")
    return reading


def _crashed(name: str, cause: BaseException | str) -> Reading:
    details = log_failure(f"The reader crashed on {name!r}.", cause)
    return refusal(
        "The file could not be read, because the reader crashed. The fault may be Duewise's own.",
        f"{FRESH_COPY} {details}",
    )
