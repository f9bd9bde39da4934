"""The child's end of the pipes: reads tasks, works on them, and ends when its parent lets go."""

import os
import queue
import threading
import traceback
from collections.abc import Callable
from typing import NoReturn

from host.memory import collect_seldom
from host.processes import Parent
from solver.runtime.messages import Bound, Done, Ended, Found, Guide, SpareCore, Task
from solver.runtime.run import Run


def serve(perform: Callable[[Task, Run], None]) -> None:
    """Never returns."""
    parent = Parent()
    collect_seldom()
    try:
        task: Task = parent.receive()
        run = Run(task, parent.send)
        if task.anchor is not None:
            _serve_in_turn(parent, perform, task, run)
        threading.Thread(target=_listen, args=(parent, run), daemon=True).start()
        perform(task, run)
        parent.send(Ended())
    except Exception:
        parent.send(Ended(traceback.format_exc()))
    finally:
        os._exit(0)


def _serve_in_turn(parent: Parent, perform: Callable[[Task, Run], None], task: Task, run: Run) -> NoReturn:
    """Searches near a plan take less time than loading the kernels, so one process does many."""
    tasks: queue.Queue[Task] = queue.Queue()

    def listen() -> None:
        try:
            while True:
                tasks.put(parent.receive())
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        perform(task, run)
        run.send(Done())
        task = tasks.get()
        run = Run(task, run.send)


def _listen(parent: Parent, run: Run) -> None:
    try:
        while True:
            match parent.receive():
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
