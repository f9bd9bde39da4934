import pytest


@pytest.fixture(autouse=True)
def no_hidden_crash(request, log):
    """A solve outlives a crashed child, so only the log shows the IndexError of a kernel that is checked."""
    yield
    logged = log.read_text(encoding="utf-8") if log.exists() else ""
    if request.node.get_closest_marker("crashes"):
        assert "IndexError" not in logged, logged
    else:
        assert not logged, logged
