"""One method on one workbook, run and measured as a whole command."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
METHODS = ("auto", "ilp", "pyjobshop", "edd")
_GRACE = 120  # seconds past the limit after which a method is ended


@dataclass(frozen=True)
class Attempt:
    file: str
    method: str
    limit: float
    reference: float | None
    reference_proven: bool
    value: float | None
    bound: float | None
    seconds: float | None  # from the moment the file is read
    first_plan: float | None
    command: float  # seconds, from the start of Python to its exit
    peak_mb: float | None  # of the largest single process
    note: str

    @property
    def proven(self) -> bool:
        return self.value is not None and self.value == self.bound

    @property
    def gap(self) -> float | None:
        """(plan - bound) / plan, in percent."""
        if self.value is None or self.bound is None:
            return None
        return 100 * (self.value - self.bound) / self.value if self.value else 0.0

    @property
    def above_reference(self) -> float | None:
        """In percent; infinite above a reference of 0."""
        if self.value is None or self.reference is None:
            return None
        if self.reference == 0:
            return float("inf") if self.value else 0.0
        return 100 * (self.value - self.reference) / self.reference


def attempt(
    file: Path, method: str, limit: float, seed: int, workers: int, reference: tuple[float | None, bool]
) -> Attempt:
    shared = [str(file.resolve()), "--time-limit", str(limit), "--seed", str(seed)]
    if method in ("auto", "ilp"):
        command = [str(ROOT / "cli.py"), "solve", *shared, "--method", method, "--json"]
    else:
        command = ["-m", "benchmarks.rivals", method, *shared, "--workers", str(workers)]
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen([sys.executable, *command], cwd=ROOT, stdout=output, stderr=errors)
        peak_mb = _wait(process, limit + _GRACE)
        whole = time.perf_counter() - began
        output.seek(0)
        errors.seek(0)
        text, complaints = output.read(), errors.read().decode(errors="replace").splitlines()
    figures = json.loads(text or "{}")
    reasons = figures.get("notes") or complaints[-1:] or [f"exit status {process.returncode}"]
    value = figures.get("objective")
    return Attempt(
        file.name,
        method,
        limit,
        *reference,
        value,
        figures.get("lower_bound"),
        figures.get("seconds"),
        figures.get("first_plan_seconds"),
        whole,
        peak_mb,
        f"no plan: {reasons[0]}" if value is None else "",
    )


def _wait(process: "subprocess.Popen[bytes]", seconds: float) -> float | None:
    """Returns the peak memory in MB of the process or any of its children, where the system tells."""
    deadline = threading.Timer(seconds, process.kill)
    deadline.start()
    try:
        if sys.platform == "win32":
            process.wait()
            return None
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    finally:
        deadline.cancel()
