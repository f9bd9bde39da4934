import os
import sys
from pathlib import Path

import pytest

from host import folders


def test_windows_keeps_the_plans_out_of_app_data(windows):
    assert folders.data_folder() == windows / ".duewise"
    assert folders.cache_folder().parent == windows / "AppData" / "Local"


def test_a_chosen_folder_takes_in_no_earlier_plans(windows, monkeypatch):
    assert folders.earlier_data_folders()
    monkeypatch.setenv("DUEWISE_HOME", str(windows))
    assert folders.earlier_data_folders() == []


@pytest.mark.skipif(sys.platform == "win32", reason="looks at POSIX modes")
def test_a_folder_is_private_by_mode_except_on_windows(tmp_path, monkeypatch):
    modes, mkdir = [], Path.mkdir
    monkeypatch.setattr(
        Path, "mkdir", lambda path, mode, **more: modes.append(mode) or mkdir(path, mode, **more)
    )
    folders.make_private(tmp_path / "here")
    monkeypatch.setattr(folders, "WINDOWS", True)
    folders.make_private(tmp_path / "there")
    assert (tmp_path / "here").stat().st_mode & 0o777 == 0o700
    assert modes == [0o700, 0o777]


def test_writing_is_tried_whatever_the_system_claims(tmp_path, monkeypatch):
    def denied(*_, **__):
        raise PermissionError

    assert folders.write_error(tmp_path) is None and not any(tmp_path.iterdir())
    monkeypatch.setattr(Path, "write_bytes", denied)
    assert os.access(tmp_path, os.W_OK) and isinstance(folders.write_error(tmp_path), OSError)
