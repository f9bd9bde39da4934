"""Compiles the kernels ahead of time, and tells whether that has been done.

Processes agree through four files in the cache folder, which may be deleted at any moment:

    busy      touched every few seconds while a compiler runs
    compiler  names the process that began on this folder, and so knows it to be whole
    ready     lists the compiled files
    failed    says that the last attempt went wrong
"""

import contextlib
import hashlib
import importlib.util
import json
import os
import platform
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Literal

from host import folders
from host.log import log_failure
from host.processes import last_words, start_module

EngineState = Literal["ready", "compiling", "failed", "unavailable"]

_HEARTBEAT = 2.0
_ATTEMPTS = 3  # a compiler gives no verdict if its folder is deleted under it


@cache
def kernel_folder() -> Path | None:
    """A private folder for this very code, since numba notices changes only in a kernel's own file."""
    numba = importlib.util.find_spec("numba")
    if numba is None or numba.origin is None or os.environ.get("DUEWISE_UNCOMPILED"):
        return None
    here = Path(__file__).resolve().parents[1]
    makers = (here, numba.origin, os.stat(numba.origin).st_mtime, sys.version, _processor())
    digest = hashlib.sha256(repr((makers, os.environ.get("NUMBA_BOUNDSCHECK"))).encode())
    for source in [*sorted(here.glob("kernels/*.py")), here / "rehearsal.py"]:
        digest.update(source.read_bytes())
    with contextlib.suppress(RuntimeError):  # no home folder
        folder = folders.cache_folder() / f"kernels-{digest.hexdigest()[:16]}"
        return folder if _is_usable(folder) else None
    return None


def _processor() -> str:
    """Compiled code is tied to the processor, and a cache folder may be shared between computers."""
    try:
        with open("/proc/cpuinfo", encoding="utf-8") as lines:
            return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    except OSError:
        return platform.processor()


def engine_state() -> EngineState:
    """The state is "compiling" until the kernels are stored, whether or not a compiler is running yet."""
    folder = kernel_folder()
    if folder is None:
        return "unavailable"
    if _is_whole(folder):
        return "ready"
    if os.path.exists(folder / "failed"):
        return "failed"
    return "compiling" if _is_usable(folder) else "unavailable"


def forget_failure() -> None:
    """Lets the next request compile again."""
    if folder := kernel_folder():
        _unmark(folder, "failed")


def discard_if_damaged(crash: str) -> None:
    """If a traceback shows that numba could not load what it had stored, the kernels are compiled again."""
    if (folder := kernel_folder()) and os.path.join("numba", "core", "caching.py") in crash:
        _unmark(folder, "ready")


def compile_kernels() -> None:
    """Returns once the kernels are compiled, or cannot be. Tries again after an earlier failure."""
    forget_failure()
    for _ in range(_ATTEMPTS):
        while (folder := kernel_folder()) and _being_compiled(folder):
            time.sleep(0.5)
        if compiler := _start_compiler():
            _await(compiler)


def compile_in_background() -> None:
    if compiler := _start_compiler():
        threading.Thread(target=_await, args=(compiler,), daemon=True).start()


def compile_by(rehearse: Callable[[], None]) -> None:
    """For the compiling process: runs the rehearsal, and leaves word in the folder of how it went."""
    folder, me = kernel_folder(), str(os.getpid())
    if folder is None or not _mark(folder, "compiler", me):
        return
    for stored in folder.glob("*/"):  # what is left of an earlier attempt may be damaged
        shutil.rmtree(stored, ignore_errors=True)
    finished = threading.Event()

    def beat() -> None:
        while not finished.wait(_HEARTBEAT):
            _mark(folder, "busy")

    heart = threading.Thread(target=beat, daemon=True)
    heart.start()
    failure = None
    try:
        rehearse()
        sizes = {str(file.relative_to(folder)): file.stat().st_size for file in folder.glob("*/*.nb[ic]")}
        if not sizes:
            raise RuntimeError("numba stored no kernel.")
    except Exception as error:
        failure = error
    finished.set()
    heart.join()
    compiler = _read(folder / "compiler")
    if compiler == me and failure is None:
        _mark(folder, "ready", json.dumps(sizes))
    elif compiler == me and failure is not None:
        _fail(folder, failure)
    if compiler in (me, ""):  # or else another process has taken over
        (folder / "busy").unlink(missing_ok=True)


def _start_compiler() -> "subprocess.Popen[bytes] | None":
    folder = kernel_folder()
    if (
        folder is None
        or engine_state() != "compiling"
        or _being_compiled(folder)
        or not _mark(folder, "busy")
    ):
        return None
    return start_module("solver.rehearsal", {}, pipes=False)


def _await(compiler: "subprocess.Popen[bytes]") -> None:
    """A compiler that is killed, or crashes outside Python, cannot say so itself."""
    words, folder = last_words(compiler), kernel_folder()
    if compiler.returncode and folder:
        _fail(folder, words)
        _unmark(folder, "busy")


def _fail(folder: Path, cause: BaseException | str) -> None:
    log_failure("The kernels could not be compiled.", cause)
    _mark(folder, "failed")


def _is_whole(folder: Path) -> bool:
    try:
        sizes = json.loads(_read(folder / "ready"))
        # An index grows when a kernel is compiled for further types.
        return all((folder / name).stat().st_size >= size for name, size in sizes.items())
    except (OSError, ValueError):
        return False


def _being_compiled(folder: Path) -> bool:
    try:
        return time.time() - (folder / "busy").stat().st_mtime < 5 * _HEARTBEAT
    except OSError:
        return False


def _is_usable(folder: Path) -> bool:
    with contextlib.suppress(OSError):
        folders.make_private(folder)
    return folders.write_error(folder) is None


def _mark(folder: Path, name: str, text: str = "") -> bool:
    try:
        folders.make_private(folder)
        (folder / name).write_text(text, encoding="utf-8")
    except OSError:
        return False
    return True


def _unmark(folder: Path, name: str) -> None:
    with contextlib.suppress(OSError):
        (folder / name).unlink()


def _read(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8")
    except OSError:
        return ""
