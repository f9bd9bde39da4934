"""Joins scripts into the one module that a component or a page takes, with no build step."""

import re
from pathlib import Path

_IMPORT = re.compile(r'^import \{[^}]*\} from "\.[^"]*";$', re.MULTILINE)


def bundle(folder: Path, *names: str) -> str:
    """The files in this order. Their imports of each other, which are there for the linter, are left out."""
    return "\n".join(_IMPORT.sub("", (folder / name).read_text(encoding="utf-8")) for name in names)
