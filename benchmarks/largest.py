"""The largest shop that is read, on identical machines: its first plan, CPU time and memory.

python -m benchmarks.largest [--time-limit SECONDS] [--different-times N]

CPU seconds are those of the whole command, with its child processes. Not for Windows.
"""

import argparse
import os
import tempfile
from pathlib import Path
from random import Random

from benchmarks.attempt import attempt
from sheets import limits


def job_list(different_times: int) -> str:
    """In minutes. The due dates lie within the time that the work takes, so that many jobs are late."""
    chance, span = Random(1), limits.STEPS // limits.MACHINES * different_times // 2
    rows = [f"Number of machines: {limits.MACHINES}", "Job,Duration (min),Due date,Weight"]
    for job in range(limits.STEPS):
        time, due, weight = (chance.randint(1, most) for most in (different_times, span * 4 // 5, 9))
        rows.append(f"J{job},{time},{due},{weight}")
    return "\n".join(rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="Plans the largest shop that is read.")
    parser.add_argument("--time-limit", type=float, default=2.0, help="default: 2")
    parser.add_argument("--different-times", type=int, default=100, help="among the jobs (default: 100)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "largest.csv")
        file.write_text(job_list(options.different_times), encoding="utf-8")
        run = attempt(file, "auto", options.time_limit, 0, 1, (None, False))
    if run.value is None:
        raise SystemExit(run.note)
    spent = os.times()
    print(f"{limits.STEPS:,} jobs on {limits.MACHINES} machines: cost {run.value:,}, bound {run.bound:,}")
    print(f"First plan {run.first_plan:.1f} s after reading; whole command {run.command:.1f} s")
    print(f"CPU {spent.children_user + spent.children_system:.1f} s; largest process {run.peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
