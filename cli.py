"""The `duewise` command."""

import argparse
import io
import math
import os
import re
import sys
from fractions import Fraction
from pathlib import Path

ROOT = Path(__file__).resolve().parent


def main(arguments: list[str] | None = None) -> int:
    # Installed, the code lies in a folder of its own; it is imported as `streamlit run` would import it.
    if sys.path[:1] != [str(ROOT)]:
        sys.path.insert(0, str(ROOT))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a Windows code page lacks most characters
    options = _parser().parse_args(arguments)

    from commands.console import BadInput, say

    try:
        status = _run(options)
        sys.stdout.flush()
    except BadInput as refusal:
        say(*refusal.args)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # as in `duewise solve ... | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        from host.log import log_failure
        from host.shortages import shortage

        details = log_failure("The command failed.", error)
        say(shortage(error) or f"Duewise stopped on an error of its own: {error!r}. {details}")
        return 1
    return status


def _run(options: argparse.Namespace) -> int:
    if options.command == "solve":
        from commands.solve import solve_file

        return solve_file(options)
    if options.command == "warm-up":
        from commands.warm_up import warm_up

        return warm_up()
    from commands.launcher import launch

    return launch(options.port, options.share, options.address, open_browser=not options.no_browser)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="duewise",
        description="Plans a shop's jobs for the least weighted tardiness. With no command, starts the app.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--port", type=_port, metavar="N", help="the app's port (default: the first free one from 8501)")
    add("--no-browser", action="store_true", help="only print the app's address")
    add("--share", action="store_true", help="let other computers open the app, with a password")
    add("--address", help="with --share: listen on this one of the computer's addresses, not on all")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    solve = commands.add_parser(
        "solve",
        help="plan a workbook without the app",
        description="Plans a workbook. Ctrl-C stops early and keeps the best plan.",
        epilog="Exit status: 0 a plan, 2 bad input, 3 no plan.",
        allow_abbrev=False,
    )
    add = solve.add_argument
    add("files", type=Path, nargs="+", metavar="FILE", help="workbooks, CSV files or an earlier export")
    add("--profile", type=Path, metavar="FILE.toml", help="what the headings of your own export mean")
    add("--time-limit", type=_seconds, default=30.0, metavar="SECONDS", help="default: 30")
    add("--work-limit", type=_work, metavar="N", help="count work, not time, so that a run repeats exactly")
    add("--seed", type=int, default=0, metavar="N", help="default: 0")
    add("--method", choices=("auto", "ilp"), default="auto", help="the whole engine, or the plain model")
    add("--now", metavar="TIME", help='replan from here: a number in the time unit, or "2027-03-02 14:30"')
    add("--variation", type=_share, metavar="PERCENT", help="plan for real times that vary by so much")
    add("--out", type=Path, metavar="PLAN.xlsx", help="write the plan as a workbook")
    add("--json", action="store_true", help="print the result as one JSON object")

    commands.add_parser("warm-up", help="compile the fast planning engine now, not in the background")
    return parser


def _seconds(text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0 <= seconds <= 10**6:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds from 0 to 1000000")
    return seconds


def _share(text: str) -> Fraction:
    percent = text.strip().removesuffix("%")
    if not (re.fullmatch(r"\d{1,3}(\.\d{1,6})?", percent) and Fraction(percent) <= 100):
        raise argparse.ArgumentTypeError(f"{text!r} is not a percentage from 0 to 100, such as 25")
    if 0 < Fraction(percent) < 1:  # 0.3 was most likely meant as 30
        raise argparse.ArgumentTypeError(f"{text!r} is less than 1 per cent. For a quarter, give 25")
    return Fraction(percent) / 100


def _work(text: str) -> int:
    return _whole(text, 10**7)


def _port(text: str) -> int:
    return _whole(text, 65535)


def _whole(text: str, most: int) -> int:
    if not (text.isdecimal() and 1 <= int(text) <= most):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 to {most}")
    return int(text)


if __name__ == "__main__":
    sys.exit(main())
