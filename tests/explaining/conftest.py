import pytest


@pytest.fixture(autouse=True)
def terminal_of_known_width(monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
