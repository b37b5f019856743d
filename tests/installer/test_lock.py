"""The lock files agree with pyproject.toml and with each other."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer import LINT_LOCK, LOCK, ROOT


def pins(lock):
    lines = lock.read_text(encoding="utf-8").splitlines()
    return [Requirement(line) for line in lines if not line.startswith("#")]


def versions(lock, name):
    return {next(iter(pin.specifier)).version for pin in pins(lock) if pin.name == canonicalize_name(name)}


@pytest.mark.parametrize(("lock", "group"), [(LOCK, "test"), (LINT_LOCK, "lint")])
def test_every_dependency_is_locked_at_a_version_that_it_allows(lock, group):
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for wanted in map(Requirement, settings["project"]["dependencies"] + settings["dependency-groups"][group]):
        locked = versions(lock, wanted.name)
        assert any(version in wanted.specifier for version in locked), f"{wanted}: run python installer/lock.py"


def test_installing_the_checkers_changes_no_locked_version():
    for pin in pins(LOCK):
        assert versions(LINT_LOCK, pin.name) <= versions(LOCK, pin.name)


@pytest.mark.parametrize("lock", [LOCK, LINT_LOCK])
def test_a_lock_holds_exact_versions_and_no_address(lock):
    assert {tuple(clause.operator for clause in pin.specifier) for pin in pins(lock)} == {("==",)}
    assert "://" not in lock.read_text(encoding="utf-8")
