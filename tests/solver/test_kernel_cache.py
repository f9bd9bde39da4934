"""The life of the cache, with one small kernel in place of the engine's."""

import json
import re
import shutil
from pathlib import Path

import pytest

from host.processes import last_words, start_module
from solver.runtime import kernel_cache
from solver.runtime.kernel_cache import (
    compile_in_background,
    compile_kernels,
    discard_if_damaged,
    engine_state,
    kernel_folder,
)
from tests.commands.running import run
from tests.paths import ROOT

pytestmark = pytest.mark.slow

KERNEL = "from solver.kernels.jit import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
REHEARSAL = """
import os, pathlib, shutil
from solver.runtime.kernel_cache import compile_by, kernel_folder

def rehearse():
    trouble = pathlib.Path(__file__).with_name("trouble")
    statement = trouble.read_text() if trouble.exists() else ""
    trouble.unlink(missing_ok=True)
    if "rmtree" in statement:
        __import__("small_kernel").double(1)
    exec(statement)
    __import__("small_kernel").double(1)

compile_by(rehearse)
"""


@pytest.fixture
def trouble(compiled, log, tmp_path, monkeypatch):
    """A file whose statement the next compiler runs, once."""
    (tmp_path / "small_kernel.py").write_text(KERNEL)
    (tmp_path / "small_rehearsal.py").write_text(REHEARSAL)
    (tmp_path / "small_user.py").write_text("import small_kernel; small_kernel.double(1)")
    monkeypatch.setenv("DUEWISE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(
        kernel_cache,
        "start_module",
        lambda _, *more, **pipes: start_module("small_rehearsal", *more, **pipes),
    )
    kernel_folder.cache_clear()
    yield tmp_path / "trouble"
    kernel_folder.cache_clear()


def stored():
    return list(kernel_folder().glob("*/*.nbc"))


@pytest.mark.parametrize(
    ("statement", "logged"),
    [("raise MemoryError('no room')", "no room"), ("os.abort()", "small_rehearsal.py")],
)
@pytest.mark.crashes
def test_a_failed_compile_is_told_and_warm_up_really_compiles_again(trouble, log, capsys, statement, logged):
    trouble.write_text(statement)
    status, _, said = run(capsys, "warm-up")
    assert (status, engine_state(), stored()) == (1, "failed", [])
    assert str(log) in said and logged in log.read_text()

    assert run(capsys, "warm-up")[0] == 0
    assert engine_state() == "ready" and stored()


def test_the_cache_may_be_deleted_or_damaged_at_any_time(trouble):
    trouble.write_text("shutil.rmtree(kernel_folder().parent)")
    compile_kernels()
    assert engine_state() == "ready" and stored()

    for file in kernel_folder().glob("*/*.nb?"):
        whole = file.read_bytes()
        file.write_bytes(whole[:100])
        assert engine_state() == "compiling"
        file.write_bytes(whole)
    stored()[0].write_bytes(bytes(stored()[0].stat().st_size))
    crash = last_words(start_module("small_user", {}, pipes=False))
    assert engine_state() == "ready"
    discard_if_damaged(crash)
    assert engine_state() == "compiling"
    shutil.rmtree(kernel_folder().parent)
    compile_in_background()
    compile_kernels()
    assert engine_state() == "ready" and stored()


def test_a_run_with_bounds_checks_is_not_handed_unchecked_code(trouble, monkeypatch):
    trouble.with_name("small_kernel.py").write_text(KERNEL + "@kernel\ndef first(x):\n    return x[0]\n")
    # The array is empty, but lies within another: unchecked code reads that one.
    trouble.with_name("small_user.py").write_text(
        "import numpy, small_kernel; small_kernel.first(numpy.ones(2)[:0])"
    )
    for checks in "010":
        monkeypatch.setenv("NUMBA_BOUNDSCHECK", checks)
        said = last_words(start_module("small_user", {}, pipes=False))
        assert ("IndexError" if checks == "1" else "status 0") in said


def test_the_rehearsal_leaves_no_kernel_to_be_compiled_within_a_time_limit(compiled):
    declared = {
        f"{file.stem}.{name}"
        for file in (ROOT / "solver" / "kernels").glob("*.py")
        for name in re.findall(r"@kernel\ndef (\w+)", file.read_text(encoding="utf-8"))
    }
    listed = json.loads((kernel_folder() / "ready").read_text())
    assert declared and {Path(file).name.partition("-")[0] for file in listed} == declared
