"""The offline kit's choice of wheels, and what its install script refuses."""

import json
import sys
import sysconfig

import pytest
from packaging.requirements import Requirement

from installer import LOCK
from installer.bundle import BUNDLE_LOCK
from installer.environment import SetupError
from installer.kit import KIT_LOCK, PYTHONS, pins_for
from installer.kit_install import install


@pytest.mark.parametrize(("system", "platform"), [("windows", "win32"), ("linux", "linux")])
@pytest.mark.parametrize("python", PYTHONS)
@pytest.mark.parametrize("lock", [KIT_LOCK, BUNDLE_LOCK], ids=["kit", "bundle"])
def test_markers_are_judged_as_pip_would_on_the_target(lock, python, system, platform):
    text = lock.read_text(encoding="utf-8")
    target = {"python_full_version": f"{python}.1", "sys_platform": platform}
    pins = [Requirement(line) for line in text.splitlines() if not line.startswith("#")]
    expected = [f"{pin.name}{pin.specifier}" for pin in pins if not pin.marker or pin.marker.evaluate(target)]
    assert pins_for(text, system, python) == expected


def test_an_unknown_marker_is_not_guessed_at():
    with pytest.raises(SetupError, match="os_name"):
        pins_for("a==1 ; os_name == 'nt'", "linux", "3.11")


def test_users_get_the_versions_that_are_tested():
    kit, tested, bundle = (set(lock.read_text(encoding="utf-8").splitlines()) for lock in (KIT_LOCK, LOCK, BUNDLE_LOCK))
    assert kit <= tested & bundle, "run python installer/lock.py"


@pytest.mark.skipif(sysconfig.get_platform() not in ("win-amd64", "linux-x86_64"), reason="No kit for this machine")
@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"pins": {"3.0": []}}, "for Python 3.0"),
        ({"sha256": {"a.whl": "0"}}, "missing or damaged"),
        ({}, "holds other files"),
    ],
)
def test_a_refused_install_changes_nothing(tmp_path, change, reason):
    manifest = {"platform": sys.platform, "pins": {sysconfig.get_python_version(): []}, "sha256": {}}
    (tmp_path / "kit.json").write_text(json.dumps(manifest | change))
    with pytest.raises(SystemExit, match=reason):
        install(tmp_path, tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["kit.json"]
