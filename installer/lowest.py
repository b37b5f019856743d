"""Run quick tests with each dependency at the lowest version that pyproject.toml allows.

python installer/lowest.py         the quick tests
python installer/lowest.py ARGS    pytest with ARGS instead, such as `tests/app`
"""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

if not __package__:
    sys.path[0:0] = [str(Path(__file__).resolve().parent.parent)]

from installer import LOCK, ROOT
from installer.environment import SetupError, prepare

FOLDER = ROOT / "build" / "lowest-environment"
NEWEST_PYTHON = (3, 12)  # The lowest NumPy and SciPy have no wheels for a later one.
# Each library at work, and each fault for which a lowest version was raised or the code changed.
QUICK_TESTS = (
    "tests/published",
    "tests/app/importing/test_date_systems.py",
    "tests/app/importing/test_dialects.py",
    "tests/app/importing/test_quirks.py",
    "tests/app/formats/openpsa/test_reader.py",
    "tests/app/api/test_studies.py",
    "tests/app/reporting/excel/test_streaming.py",
    "tests/app/study/test_migration.py",
    "tests/app/study/test_storage.py",
    "tests/installer/test_bundle.py::test_the_further_checks_read_their_inputs",
    "tests/widgets/test_job_timers.py",
    "tests/widgets/plots",
    "tests/workflows/test_main_job.py",
)


def lowest_pins(pyproject: str, lock: str) -> list[str]:
    """Each dependency at its lowest version, with its marker, and the tools for testing as they are locked."""
    settings = tomllib.loads(pyproject)
    pins = []
    for dependency in settings["project"]["dependencies"]:
        match = re.fullmatch(r"([\w.-]+)>=([\d.]+)[^;]*(;.*)?", dependency)
        if not match:
            raise SetupError(f"pyproject.toml must begin this dependency with its lowest version: {dependency}")
        pins.append(f"{match[1]}=={match[2]}{match[3] or ''}")
    tools = settings["dependency-groups"]["test"]
    return pins + [line for line in lock.splitlines() if line.partition("==")[0] in tools]


def main(options: list[str]) -> int:
    if sys.version_info[:2] > NEWEST_PYTHON:
        print("Skipped: the lowest versions need Python {}.{} or earlier.".format(*NEWEST_PYTHON), file=sys.stderr)
        return 0
    try:
        pins = lowest_pins((ROOT / "pyproject.toml").read_text(encoding="utf-8"), LOCK.read_text(encoding="utf-8"))
        FOLDER.parent.mkdir(exist_ok=True)
        listing = FOLDER.with_name("requirements-lowest.txt")
        listing.write_text("\n".join(pins) + "\n", encoding="utf-8")
        python = prepare(FOLDER, listing, complete=False)
    except (SetupError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    return subprocess.call([python, "-m", "pytest", "-q", *(options or QUICK_TESTS)], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
