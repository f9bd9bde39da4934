"""Where each system keeps Duewise's files, and whether they can be written."""

import contextlib
import os
import secrets
import sys
from pathlib import Path

WINDOWS, MACOS = sys.platform == "win32", sys.platform == "darwin"


def data_folder() -> Path:
    """For the saved plans and the log."""
    if chosen := os.environ.get("DUEWISE_HOME"):
        return Path(chosen).expanduser()
    if WINDOWS:
        # Not AppData: the Microsoft Store's Python diverts that into a folder that is deleted with it.
        return Path.home() / ".duewise"
    if MACOS:
        return Path.home() / "Library" / "Application Support" / "Duewise"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "duewise"


def earlier_data_folders() -> list[Path]:
    """Where earlier releases may have left saved plans."""
    if not WINDOWS or os.environ.get("DUEWISE_HOME"):
        return []
    diverted = _app_data().glob("Packages/PythonSoftwareFoundation.Python.*/LocalCache/Local/Duewise")
    return [_app_data() / "Duewise", *sorted(diverted)]


def cache_folder() -> Path:
    """For what can be made again."""
    if chosen := os.environ.get("DUEWISE_CACHE"):
        return Path(chosen)
    if WINDOWS:
        return _app_data() / "DuewiseCache"  # an administrator may own the earlier folder, Duewise
    if MACOS:
        return Path.home() / "Library" / "Caches" / "Duewise"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "duewise"


def make_private(folder: Path) -> None:
    """Makes the folder, if it is missing, for this user alone."""
    # On Windows the profile's rights do that. There, 0o700 would admit only the folder's owner, which
    # under "Run as administrator" is not the user.
    folder.mkdir(mode=0o777 if WINDOWS else 0o700, parents=True, exist_ok=True)


def write_error(folder: Path) -> OSError | None:
    """Why it cannot be written to. By trying, since on Windows `os.access` ignores a folder's rights."""
    probe = folder / f".duewise-{secrets.token_hex(8)}"
    try:
        probe.write_bytes(b"?")  # an empty file would fit on a full disk
    except OSError as error:
        return error
    finally:
        with contextlib.suppress(OSError):
            probe.unlink()
    return None


def is_locked(file: Path) -> bool:
    """Whether the file is there and cannot be replaced, as on Windows while Excel has it open."""
    if not WINDOWS:
        return False
    try:
        file.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _app_data() -> Path:
    return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
