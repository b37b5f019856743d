import pytest

from app import RESOURCES

ROOT = RESOURCES.parent
PUBLISHED = RESOURCES / "published"
EXAMPLES = RESOURCES / "examples"
FIXTURES = ROOT / "tests" / "fixtures"
ROPAX = (PUBLISHED / "ropax_casualties.csv", "--fleet", PUBLISHED / "ropax_fleet.csv")


def outside(name):
    """A file that may not be copied into the project."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is not here")
    return path
