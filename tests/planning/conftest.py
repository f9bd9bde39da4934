import pytest

from solver.solve import solve
from tests.planning.shops import ExhaustiveSearch, steadiest


@pytest.fixture(autouse=True)
def exact_steady(request, monkeypatch):
    """The engine starts a process for every call, so only tests that ask for `engine` use it."""
    if "engine" not in request.fixturenames or request.getfixturevalue("engine") is not solve:
        monkeypatch.setattr("planning.solving.steadying.steady", steadiest)
        monkeypatch.setattr("planning.solving.repair.NearbySearch", ExhaustiveSearch)


@pytest.fixture
def engine():
    return solve
