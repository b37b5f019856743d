"""When the environment is kept, updated and remade. Environments are real, but for pip, so no network is used."""

import venv

import pytest

from installer import environment
from installer.environment import SetupError, prepare


@pytest.fixture
def lock(tmp_path):
    path = tmp_path / "requirements.txt"
    path.write_text("numpy==1\n")
    return path


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "Skibsværft A S" / ".venv"


@pytest.fixture(autouse=True)
def steps(monkeypatch, folder):
    """The slow steps that were asked for, by name."""
    taken = []

    def call(command, **_):
        taken.append(command[2])
        if command[2] == "venv":
            venv.create(command[3])
        return 0

    folder.parent.mkdir()
    monkeypatch.setattr(environment.subprocess, "call", call)
    return taken


def test_a_second_start_installs_nothing(folder, lock, steps):
    assert prepare(folder, lock) == prepare(folder, lock)
    assert steps == ["venv", "pip"]


def test_a_changed_lock_updates_in_place(folder, lock, steps):
    prepare(folder, lock)
    lock.write_text("numpy==2\n")
    prepare(folder, lock)
    assert steps == ["venv", "pip", "pip"]


def test_a_moved_environment_is_remade(folder, lock, steps, tmp_path):
    prepare(folder, lock)
    prepare(folder.parent.rename(tmp_path / "moved") / ".venv", lock)
    assert steps == ["venv", "pip"] * 2


def test_an_environment_without_its_python_is_remade(folder, lock):
    prepare(folder, lock).unlink()
    assert prepare(folder, lock).exists()


def test_a_failed_update_is_explained_and_the_next_start_begins_afresh(folder, lock, steps, monkeypatch):
    prepare(folder, lock)
    (folder / "debris").touch()
    lock.write_text("numpy==2\n")
    with monkeypatch.context() as offline:
        offline.setattr(environment.subprocess, "call", lambda *_, **__: 1)
        with pytest.raises(SetupError, match="Check the network"):
            prepare(folder, lock)
    prepare(folder, lock)
    assert steps == ["venv", "pip"] * 2
    assert not (folder / "debris").exists()


def test_a_python_without_venv_names_the_package(folder, lock, monkeypatch):
    monkeypatch.setattr(environment.subprocess, "call", lambda *_, **__: 1)
    with pytest.raises(SetupError, match=r"apt-get install python3\.\d+-venv"):
        prepare(folder, lock)
