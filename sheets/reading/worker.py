"""The child process: a pickled request on standard input, a pickled Reading on standard output."""

import faulthandler
import gc
import os
import pickle
import sys
import warnings

from sheets import limits
from sheets.reading.guard import FRESH_COPY, refusal
from sheets.reading.memory import cap_memory
from sheets.reading.pipeline import read


def main() -> None:
    cap_memory(limits.MEMORY_BYTES)
    faulthandler.enable()  # a crash outside Python then leaves a trace for the log
    warnings.simplefilter("ignore")
    gc.disable()  # nearly everything built here lives to the end
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not mix with the answer

    try:
        request = pickle.load(sys.stdin.buffer)
        # Ends this process even when the parent is gone and a parser holds the interpreter.
        faulthandler.dump_traceback_later(limits.SECONDS + 5, exit=True)
        reading = read(*request)
    except MemoryError:
        reading = None
    if reading is None:
        reading = refusal("The file needs too much memory to read.", FRESH_COPY)
    pickle.dump(reading, answer)
    answer.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
