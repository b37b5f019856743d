"""The lowest versions are taken from pyproject.toml, so that the two cannot part."""

import pytest

from installer import ROOT
from installer.environment import SetupError
from installer.lowest import QUICK_TESTS, lowest_pins


def pins(*dependencies):
    pyproject = f'project.dependencies = {list(dependencies)!r}\ndependency-groups.test = ["pytest"]'
    return lowest_pins(pyproject, "# A comment\nnumpy==2.4\npytest==9.2.0\npytest-qt==4.5.0\n")


def test_each_dependency_is_pinned_at_its_lowest_and_each_tool_as_locked():
    pinned = pins("numpy>=2.0", "Qt>=6.8,!=6.12.0; python_version < '3.15'")
    assert pinned == ["numpy==2.0", "Qt==6.8; python_version < '3.15'", "pytest==9.2.0"]


def test_a_dependency_with_no_lowest_version_is_refused():
    with pytest.raises(SetupError, match="numpy"):
        pins("numpy")


def test_the_quick_tests_exist():
    assert all((ROOT / path.partition("::")[0]).exists() for path in QUICK_TESTS)
