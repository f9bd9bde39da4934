"""The child's end of the pipes: reads tasks, works on them, and ends when its parent lets go."""

import os
import queue
import threading
import traceback
from collections.abc import Callable

from host.memory import collect_seldom
from host.processes import Parent
from host.shortages import lacks_memory
from solver.runtime.messages import Bound, Done, Ended, Finish, Found, Guide, SpareCore, Task
from solver.runtime.run import Run


def serve(perform: Callable[[Task, Run], None]) -> None:
    """Never returns."""
    parent = Parent()
    collect_seldom()
    try:
        task: Task = parent.receive()
        run = Run(task, parent.send)
        further: queue.Queue[Task] = queue.Queue()
        threading.Thread(target=_listen, args=(parent, run, further), daemon=True).start()
        perform(task, run)
        # Searches near a plan take less time than loading the kernels, so one process does many.
        while task.anchor is not None:
            parent.send(Done())
            task = further.get()
            perform(task, Run(task, parent.send))
        parent.send(Ended())
    except Exception as error:
        traceback.clear_frames(error.__traceback__)  # their variables may hold all the memory
        parent.send(Ended(traceback.format_exc(), lacks_memory(error)))
    finally:
        os._exit(0)


def _listen(parent: Parent, run: Run, further: queue.Queue[Task]) -> None:
    try:
        while True:
            match parent.receive():
                case Task() as task:
                    further.put(task)
                case Found(schedule):
                    run.consider(schedule)
                case Bound(cost):
                    run.hear_bound(cost)
                case Guide() as guide:
                    run.guide = guide
                case SpareCore():
                    run.has_spare_core = True
                case Finish():
                    run.limit = 0.0
    finally:
        os._exit(0)
