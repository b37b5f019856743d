"""The parts of the Wine command that need no Wine."""

import json
import shutil
import sys

import pytest

from installer import ROOT, wine
from installer.contents import conda_licences, is_wanted
from installer.environment import SetupError
from installer.windows.building import LEFT_OUT
from installer.windows.prefix import imported_names

LISTING = """
\tDLL Name: ICUUC.dll
\tvma:  Hint/Ord Member-Name Bound-To
\t9b7788\t  263  ucnv_open
\t9b7794\t  225  ucnv_close

\tDLL Name: other.dll
\tvma:  Hint/Ord Member-Name Bound-To
\t9b7800\t    1  Other

"""


def test_a_stand_in_exports_what_is_imported_from_it():
    assert imported_names(LISTING, "icuuc.dll") == ["ucnv_open", "ucnv_close"]
    assert imported_names(LISTING, "mscms.dll") == []


def test_the_help_names_each_step_in_order():
    assert [line.split()[0] for line in wine.__doc__.splitlines()[2:]] == list(wine.steps_for(None, []))


@pytest.mark.parametrize(("failing", "later"), [("test", ["ran"]), ("bundle", [])])
def test_a_failed_step_fails_the_command_and_only_the_tests_let_it_go_on(failing, later):
    def fail():
        raise SetupError("Broken.")

    ran = []
    with pytest.raises(SetupError, match="Broken"):
        wine.run_steps([(failing, fail), ("package", lambda: ran.append("ran"))])
    assert ran == later


def test_the_tests_that_are_left_out_exist():
    assert all((ROOT / path).exists() for path in LEFT_OUT)


@pytest.mark.skipif(sys.platform != "linux", reason="Wine runs on Linux")
def test_missing_tools_are_named_with_their_packages(monkeypatch, capsys):
    monkeypatch.setattr(shutil, "which", lambda name: None if name == "makensis" else name)
    assert wine.main([]) == 1
    assert capsys.readouterr().err.endswith("--no-install-recommends nsis\n")


def test_the_bundle_leaves_the_c_runtime_to_windows():
    names = ("ucrtbase.dll", "api-ms-win-crt-math-l1-1-0.dll", "VCRUNTIME140.dll")
    assert [is_wanted(name) for name in names] == [False, False, True]


def test_each_bundled_conda_library_brings_its_licence(tmp_path):
    (tmp_path / "conda-meta").mkdir()
    for name in ("libffi", "tk", "bare"):
        record = {"name": name, "version": "1", "files": [f"{name}.dll"], "extracted_package_dir": str(tmp_path / name)}
        (tmp_path / "conda-meta" / f"{name}.json").write_text(json.dumps(record))
    (texts := tmp_path / "libffi" / "info" / "licenses").mkdir(parents=True)
    assert list(conda_licences(tmp_path, {tmp_path / "libffi.dll"})) == [("libffi", "1", texts)]
    with pytest.raises(SetupError, match="bare would be bundled"):
        list(conda_licences(tmp_path, {tmp_path / "bare.dll"}))
