"""`duewise solve`. Nothing on this path may import Streamlit or pandas: they take seconds to load."""

import argparse
import contextlib
import json
import math
import os
import re
import signal
import sys
import time
from dataclasses import dataclass, replace
from datetime import date, datetime
from fractions import Fraction
from itertools import count
from pathlib import Path

from commands.console import BadInput, say
from commands.inputs import read_input
from commands.output import as_json, as_text, expectation_json, expectation_text
from host.folders import is_locked, write_error
from host.memory import collect_seldom
from host.shortages import Shortage, disk_full, lacks_room
from planning.solving.scenario_solve import is_about_cost, solve_scenario
from planning.uploads.destination import scenario_in_file
from sheets import limits
from sheets.reading import Reading
from shop import wording
from shop.clock import Clock
from shop.conversion import Conversion, convert
from shop.expectation import Expectation, due_times
from shop.model import Moment, Shop
from shop.validate import farthest_with_shifts, faults
from shop.verified import VerifiedPlan, verify_schedule
from solver.list_planner import lists_loading_ahead, solve_with_lists
from solver.problem import Problem
from solver.result import Options, Result
from solver.runtime.kernel_cache import compile_in_background
from solver.solve import Solving, loading_ahead
from solver.steady import Limits
from solver.work_lists import ListPlan, Variation

_NUMBER = re.compile(r"-?\d{1,12}(\.\d{0,12}|/[1-9]\d{0,11})?|\.\d{1,12}")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def solve_file(options: argparse.Namespace) -> int:
    collect_seldom()
    for_lists = lists_loading_ahead() if options.variation else contextlib.nullcontext()
    with for_lists, loading_ahead(Options(method=options.method, work_limit=options.work_limit)):
        return _read_and_plan(options)


def _read_and_plan(options: argparse.Namespace) -> int:
    reading = read_input(options.files, options.profile)
    began = time.perf_counter()
    shop = reading.shop
    if shop is None:
        raise BadInput(*reading.refusals())
    now = None if options.now is None else _moment(options.now, shop)
    if found := faults(shop, now, reading.operations):
        raise BadInput(*(fault.message for fault in found))
    if options.out is not None:
        _check_target(options.out, options.files, is_export=reading.operations is not None)
    compile_in_background()

    on_ticks = due_times(shop) if options.variation else ()
    watch = _Watch(convert(shop, now, reading.operations, on_ticks), began)
    # Ctrl-C means Stop until the plan is safely out.
    usual = signal.signal(signal.SIGINT, watch.interrupt)
    try:
        return _plan(options, reading, watch)
    finally:
        signal.signal(signal.SIGINT, usual)


def _plan(options: argparse.Namespace, reading: Reading, watch: "_Watch") -> int:
    conversion = watch.conversion
    result, lists = _search(options, reading, watch)
    seconds = watch.seconds

    plan = None
    if result.schedule is not None:
        plan = verify_schedule(conversion, result.schedule, result.lower_bound or 0)
    expectation = Expectation(plan, lists, options.variation) if plan and lists else None
    notes = [*(plan.missed_promises if plan else ()), *(str(note) for note in reading.notes if note.leading)]
    notes += [*wording.result_notes(conversion, result), *_replan_notes(reading, conversion)]
    if watch.interrupted:
        notes.append("Stopped early with Ctrl-C.")
    notes += [str(note) for note in reading.notes if not note.leading]
    try:
        # The workbook comes first, so that a reader who closes the pipe early does not lose it.
        if plan is not None and options.out is not None:
            _write(options.out, plan, expectation)
    finally:
        say(*notes)
        if options.json:
            figures = as_json(conversion.shop, result.status, plan, notes, seconds, watch.first_plan)
            print(json.dumps(figures | (expectation_json(expectation) if options.variation else {})))
        elif expectation is not None:
            print(expectation_text(expectation))
        elif plan is not None:
            print(as_text(plan))
    return 3 if plan is None else 0


def _search(options: argparse.Namespace, reading: Reading, watch: "_Watch") -> tuple[Result, ListPlan | None]:
    conversion, by_work = watch.conversion, options.work_limit is not None
    left = max(0.0, options.time_limit - watch.seconds)
    wanted = Options(left, options.seed % 2**30, options.method, work_limit=options.work_limit)
    limits = Limits(lambda: watch.interrupted, math.inf if by_work else left, by_work)
    scenario = scenario_in_file(conversion.shop, reading.operations, conversion.now)
    if not options.variation:
        return solve_scenario(scenario, conversion, wanted, watch.solve, limits), None

    def exactly(share: Options) -> Result:
        # No time goes on moving few steps, since the lists do not keep to this plan.
        return solve_scenario(scenario, conversion, share, watch.solve, replace(limits, within=0.0))

    variation = Variation(float(options.variation), conversion.ticks(conversion.now or Fraction(0)))
    return solve_with_lists(conversion.with_undated_last, variation, wanted, exactly, limits.stopped)


@dataclass(repr=False)  # `signal.signal` makes the repr of the handler that it replaces
class _Watch:
    """Runs the solve, with its progress shown on a terminal."""

    conversion: Conversion
    began: float
    first_plan: float | None = None
    interrupted: bool = False
    solving: Solving | None = None

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    def solve(self, problem: Problem, options: Options) -> Result:
        self.solving = Solving(
            problem, options, self.see if is_about_cost(problem, self.conversion) else None
        )
        if self.interrupted:
            self.solving.stop()
        result = self.solving.wait()
        self._show("")
        return result

    def interrupt(self, *_: object) -> None:
        self.interrupted = True
        if self.solving is not None:
            self.solving.stop()

    def see(self, result: Result) -> None:
        best = ""
        if result.objective is not None:
            best = self.conversion.clock.format_cost(self.conversion.cost(result.objective))
            if self.first_plan is None:
                self.first_plan = self.seconds
        self._show(f"{self.seconds:4.0f} s  {best}  {wording.result_quality(self.conversion, result)}")

    def _show(self, line: str) -> None:
        if sys.stderr.isatty():
            # Spaces, because an older Windows console would print the escape that clears a line.
            print(f"{line:<78.78}", end="\r", file=sys.stderr, flush=True)


def _moment(text: str, shop: Shop) -> Moment:
    """Dates are taken year first only: 03/04 would be a guess."""
    text = text.strip().strip("'\"")  # cmd.exe passes single quotes on
    if _NUMBER.fullmatch(text):
        moment: Moment = Fraction(text)
    else:
        try:
            if not _ISO_DATE.match(text):
                raise ValueError(text)
            moment = datetime.fromisoformat(re.sub(r"(?<=[ T])(?=\d:)", "0", text))
        except ValueError:
            cure = 'Give a number in the time unit, such as 2.5, or a date such as "2027-03-02 14:30".'
            raise BadInput(f"--now {text} is not a time. {cure}") from None
        if moment.tzinfo is not None:
            raise BadInput(
                f"--now {text} has a time zone. Give the time on the shop's own clock, without one."
            )
    clock = Clock.of(shop)
    if isinstance(moment, date) and not clock.dated:
        cure = "Give a number in the time unit, or set Plan start and Time unit on the Settings sheet."
        raise BadInput(f"--now is a date, but this workbook has no dates. {cure}")
    if clock.opening(moment) > (farthest_with_shifts(clock) if shop.shifts else limits.MAGNITUDE):
        raise BadInput(f"--now {text} is too far from the plan's start. Give an earlier time.")
    return moment


def _replan_notes(reading: Reading, conversion: Conversion) -> list[str]:
    if conversion.now and reading.operations is None:
        return ["The file holds no current plan, so no step has started; nothing starts before --now."]
    if conversion.now is None and reading.now:
        when = conversion.clock.format_time(reading.now)
        return [f"This plan was replanned from {when}. Without --now, started work may move too."]
    return []


def _check_target(target: Path, sources: list[Path], is_export: bool) -> None:
    """Before the solve, so that no one waits for a plan that cannot be saved."""
    if target.suffix.lower() != ".xlsx":
        raise BadInput(f"--out writes an Excel workbook. Give a name that ends in .xlsx, not {target}.")
    if os.path.isdir(target):
        raise BadInput(f"--out {target} is a folder. Give the name of a file.")
    if error := write_error(target.parent):
        if lacks_room(error):
            raise BadInput(f"--out: {disk_full(target)}")
        raise BadInput(f"--out: the folder {target.parent} is missing or read-only. Choose another.")
    for source in sources if os.path.exists(target) else ():
        if target.samefile(source) and not (is_export and len(sources) == 1):
            raise BadInput(f"--out would replace your own workbook {source}. Choose another name.")
    if is_locked(target):
        raise BadInput(f"--out {target} cannot be replaced. If it is open in Excel, close it.")


def _write(target: Path, plan: VerifiedPlan, expectation: Expectation | None) -> None:
    from sheets.export.workbook import export_workbook  # openpyxl takes a while to load

    draft, kept = target.with_name(f".duewise-{os.getpid()}.part"), []
    try:
        draft.write_bytes(export_workbook(plan, expectation=expectation))
        try:
            draft.replace(target)
        except PermissionError:  # it was opened during the solve
            names = (target.with_stem(f"{target.stem} ({number})") for number in count(2))
            spare = draft.replace(next(name for name in names if not os.path.lexists(name)))
            kept = [f"The plan is in {spare} instead."]
            raise
    except Shortage as lack:
        raise BadInput(f"{target} cannot be written. {lack}") from None
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        if lacks_room(error):
            raise BadInput(f"The plan was not saved. {disk_full(target)}") from None
        is_held = isinstance(error, PermissionError)
        cure = "If it is open in Excel, close it." if is_held else "Choose another folder or name."
        raise BadInput(f"{target} cannot be written: {error.strerror}. {cure}", *kept) from None
