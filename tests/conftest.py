import pytest


@pytest.fixture(autouse=True, scope="session")
def own_data_folder(tmp_path_factory):
    """No test may touch the saved plans of whoever runs it, or meet their password."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DUEWISE_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("DUEWISE_PASSWORD", raising=False)
        yield
