"""What Windows does to a program's streams, brought about on any system."""

import io
import os
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QMessageBox

import main
from app.study.storage import open_study, save_study
from tests.support.paths import EXAMPLES, ROOT


@pytest.fixture
def greek(tmp_path):
    study = open_study(EXAMPLES / "cruise-scenarios.keelrisk")
    path = tmp_path / "study.keelrisk"
    save_study(study.changed(items=[item.changed(name=f"Ναυάγια {item.name}") for item in study.items]), path)
    return path


def test_redirected_output_is_utf_8_whatever_the_code_page(greek, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    assert (main.main(["run", str(greek)]), main.main(["run", "Πλοίο.keelrisk"])) == (0, 2)
    assert "Ναυάγια" in sys.stdout.buffer.getvalue().decode()
    assert "Πλοίο" in sys.stderr.buffer.getvalue().decode()


@pytest.mark.parametrize(("asked", "used"), [("cp1253", "cp1253"), ("nonsense", "utf-8")])
def test_an_encoding_that_the_user_asks_for_is_kept(greek, asked, used):
    command = [sys.executable, "-E", ROOT / "main.py", "run", greek]  # As in a bundle, Python ignores the variable.
    done = subprocess.run(command, env={**os.environ, "PYTHONIOENCODING": asked}, capture_output=True, check=True)
    assert "Ναυάγια" in done.stdout.decode(used)


@pytest.fixture
def windowed(qapp, monkeypatch):
    """Runs as KeelRisk.exe does, with no streams. Gives the exit status and the texts of the message boxes."""

    def run(*arguments):
        shown = []
        with monkeypatch.context() as patch:
            patch.setattr(QMessageBox, "exec", lambda box: shown.append(box.text()))
            patch.setattr(sys, "stdout", None)
            patch.setattr(sys, "stderr", None)
            return main.main(list(map(str, arguments))), shown

    return run


def test_a_command_runs_with_no_streams(windowed, greek, tmp_path):
    assert windowed("run", greek, "--report", tmp_path / "report.xlsx") == (0, [])
    assert (tmp_path / "report.xlsx").is_file()


@pytest.mark.parametrize("command", [[], ["run"]])
def test_with_no_streams_a_missing_file_is_named_in_a_message_box(windowed, command, tmp_path):
    status, (text,) = windowed(*command, tmp_path / "gone.keelrisk")
    assert status == 2
    assert "gone.keelrisk" in text
    assert not text.startswith("keelrisk:")


def test_with_no_streams_a_wrong_option_is_named_in_a_message_box(windowed, greek):
    status, (text,) = windowed("run", greek, "--nonsense")
    assert status == 2
    assert "--nonsense" in text
