"""The child's end of the pipes: reads tasks, works on them, and ends when its parent lets go."""

import os
import pickle
import queue
import threading
import traceback
from collections.abc import Callable
from typing import BinaryIO, NoReturn

from host.memory import collect_seldom
from solver.runtime.messages import Bound, Done, Ended, Found, Guide, Message, SpareCore, Task
from solver.runtime.run import Run


def serve(perform: Callable[[Task, Run], None]) -> None:
    """Never returns."""
    # CBC prints from C, and on Windows loading a library can block while stdin is being read.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)

    collect_seldom()

    def send(message: Message) -> None:
        pickle.dump(message, outgoing)
        outgoing.flush()

    try:
        task: Task = pickle.load(incoming)
        run = Run(task, send)
        if task.anchor is not None:
            _serve_in_turn(incoming, perform, task, run)
        threading.Thread(target=_listen, args=(incoming, run), daemon=True).start()
        perform(task, run)
        send(Ended())
    except Exception:
        send(Ended(traceback.format_exc()))
    finally:
        os._exit(0)


def _serve_in_turn(
    incoming: BinaryIO, perform: Callable[[Task, Run], None], task: Task, run: Run
) -> NoReturn:
    """Searches near a plan take less time than loading the kernels, so one process does many."""
    tasks: queue.Queue[Task] = queue.Queue()

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(incoming))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        perform(task, run)
        run.send(Done())
        task = tasks.get()
        run = Run(task, run.send)


def _listen(incoming: BinaryIO, run: Run) -> None:
    try:
        while True:
            match pickle.load(incoming):
                case Found(schedule):
                    run.consider(schedule)
                case Bound(cost):
                    run.hear_bound(cost)
                case Guide() as guide:
                    run.guide = guide
                case SpareCore():
                    run.has_spare_core = True
    finally:
        os._exit(0)
