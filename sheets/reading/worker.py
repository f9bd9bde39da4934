"""The child process: it answers one request with a Reading."""

import faulthandler
import gc
import os
import pickle
import warnings

from host.processes import Parent
from sheets import limits
from sheets.reading.guard import FRESH_COPY, refusal
from sheets.reading.memory import cap_memory
from sheets.reading.pipeline import read


def main() -> None:
    cap_memory(limits.MEMORY_BYTES)
    warnings.simplefilter("ignore")
    gc.disable()  # nearly everything built here lives to the end
    parent = Parent()
    try:
        request = pickle.loads(parent.receive())
        # Ends this process even when the parent is gone and a parser holds the interpreter.
        faulthandler.dump_traceback_later(limits.SECONDS + 5, exit=True)
        reading = read(*request)
    except MemoryError:
        reading = None
    if reading is None:
        reading = refusal("The file needs too much memory to read.", FRESH_COPY)
    parent.send(reading)
    os._exit(0)


if __name__ == "__main__":
    main()
