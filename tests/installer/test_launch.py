"""What start.py runs for each form of its arguments."""

import pytest

from installer import launch


@pytest.fixture(autouse=True)
def commands(monkeypatch, tmp_path):
    """The arguments given to the environment's Python, on a system with Qt's libraries and no display."""
    run = []

    def record(command):
        run.append(command[1:])
        return 0

    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("QT_QPA_PLATFORM", raising=False)
    monkeypatch.setattr(launch, "EXAMPLE_OUTPUT", tmp_path)
    monkeypatch.setattr(launch, "prepare", lambda *_: "python")
    monkeypatch.setattr(launch, "has_display", lambda: False)
    monkeypatch.setattr(launch, "provide_qt_libraries", lambda window: None)
    monkeypatch.setattr(launch, "_hand_over", record)
    monkeypatch.setattr(launch.subprocess, "call", record)
    return run


@pytest.fixture
def no_libraries(commands, monkeypatch):
    monkeypatch.setattr(launch, "provide_qt_libraries", lambda window: "Install libegl1.")


def test_a_display_gets_the_window(commands, monkeypatch):
    monkeypatch.setattr(launch, "has_display", lambda: True)
    assert launch.main([]) == 0
    assert commands == [[launch.MAIN]]


def test_no_display_gets_the_example_and_the_paths_of_its_files(commands, tmp_path, capsys):
    workbook, figure = tmp_path / "ropax.xlsx", tmp_path / "ropax.png"
    assert launch.main([]) == 0
    assert commands == [[launch.MAIN, "run", launch.EXAMPLE, "--report", workbook, "--figure", figure]]
    output = capsys.readouterr().out
    assert all(text in output for text in ("no display", str(workbook), str(figure)))


def test_options_after_test_go_to_pytest(commands):
    launch.main(["test", "-k", "ropax"])
    assert commands == [["-m", "pytest", "-n", "auto", "-k", "ropax"]]


@pytest.mark.usefixtures("no_libraries")
def test_without_libraries_the_example_still_gives_its_workbook(commands, tmp_path, capsys):
    assert launch.main([]) == 1
    assert commands == [[launch.MAIN, "run", launch.EXAMPLE, "--report", tmp_path / "ropax.xlsx"]]
    assert "Install libegl1." in capsys.readouterr().err


@pytest.mark.usefixtures("no_libraries")
def test_without_libraries_only_commands_that_draw_are_stopped(commands):
    assert launch.main(["fn", "a.csv", "--figure", "a.png"]) == 1
    assert launch.main(["fn", "a.csv", "--json"]) == 0
    assert commands == [[launch.MAIN, "fn", "a.csv", "--json"]]
