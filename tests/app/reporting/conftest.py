import pytest

from app.reporting.excel import package


@pytest.fixture(params=["in memory", "streamed"])
def either_way(request, monkeypatch):
    """Only a long workbook is streamed, and its cells are then written by another route."""
    if request.param == "streamed":
        monkeypatch.setattr(package, "STREAMED_FROM", 0)
