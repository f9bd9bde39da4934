"""The files and the profile that the command is given."""

from pathlib import Path

from commands.console import BadInput
from sheets import limits
from sheets.profile import BadProfile, Profile, parse_profile
from sheets.reading import Choices, File, Reading, read_files


def read_input(paths: list[Path], profile: Path | None) -> Reading:
    files = [File(path.name, _content(path)) for path in paths]
    return read_files(files, Choices(profile=Profile() if profile is None else _profile(profile)))


def _profile(path: Path) -> Profile:
    try:
        return parse_profile(_content(path).decode("utf-8-sig"))  # Notepad may put a mark in front
    except UnicodeDecodeError:
        raise BadInput(f"The profile {path} cannot be read. Save it as UTF-8.") from None
    except BadProfile as reason:
        raise BadInput(f"The profile {path} cannot be used. {reason}") from None


def _content(path: Path) -> bytes:
    if path.is_dir():
        raise BadInput(f"{path} is a folder. Name a workbook or a CSV file.")
    try:
        with path.open("rb") as file:
            return file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise BadInput(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise BadInput(
            f"{path} cannot be read: {error.strerror}. If it is open in Excel, close it."
        ) from None
