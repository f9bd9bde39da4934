"""Speaking on a terminal."""

import sys


class BadInput(Exception):
    """Ends the command with status 2. Each argument is a line for the user."""


def say(*lines: str) -> None:
    """To standard error, which leaves standard output to the result."""
    for line in lines:
        print(printable(line), file=sys.stderr, flush=True)


def printable(text: str) -> str:
    """Control characters spelled out, so that a name cannot steer the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
