import os
import random
import sys
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import settings

from app.core import fields

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if sys.platform == "win32":  # There the offscreen platform has only the fonts that it is shown.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")

# `start.py test quick` leaves these out. They run whole studies many times, or start other programs.
SLOW = (
    "tests/app/api",
    "tests/app/cli/test_commands.py",
    "tests/app/core/values/test_units.py::test_the_workbook_holds_the_conversion",
    "tests/app/formats/openpsa/test_whole_models.py",
    "tests/app/importing/test_dialects.py",
    "tests/app/importing/test_real_files.py",
    "tests/app/laws",
    "tests/app/models/fits/test_settings.py::test_confidence",
    "tests/app/models/options/test_sets.py",
    "tests/app/reporting/excel/test_live_workbook.py",
    "tests/app/reporting/excel/test_streaming.py",
    "tests/app/reporting/excel/test_workbook.py",
    "tests/app/reporting/test_valid_files.py",
    "tests/app/reporting/word",
    "tests/app/study/test_points_first.py",
    "tests/app/test_fuzzing.py",
    "tests/installer",
    "tests/workflows",
)


def _seeded_ids(seed):
    """Draws follow ids, so with random ids a test of a band would fail now and then by chance."""
    return SimpleNamespace(urandom=random.Random(seed).randbytes)


fields.os = _seeded_ids("collection")


@pytest.fixture(autouse=True)
def _same_ids_in_every_run(request, monkeypatch):
    monkeypatch.setattr(fields, "os", _seeded_ids(request.node.nodeid))


@pytest.fixture(autouse=True)
def _own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("KEELRISK_HOME", str(tmp_path / "home"))


@pytest.fixture
def user(qtbot):
    """Drives a real main window. The test fails if the window leaves a thread or a widget behind."""
    import gc

    from PySide6.QtCore import QEvent
    from PySide6.QtWidgets import QApplication

    from tests.support.user import User
    from widgets.runtime import SWITCH_INTERVAL

    gc.disable()  # As in the application: a collection in a worker could destroy a widget there.
    sys.setswitchinterval(SWITCH_INTERVAL)
    before = set(QApplication.allWidgets())
    driver = User(qtbot)
    yield driver
    driver.quit()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("job-")]
    assert not [
        widget for widget in set(QApplication.allWidgets()) - before if type(widget).__module__.startswith("widgets")
    ]


@pytest.fixture
def cli(capsys):
    from tests.support.cli import Cli

    return Cli(capsys)


def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith(SLOW):
            item.add_marker("slow")
