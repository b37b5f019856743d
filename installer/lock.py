"""Regenerate the lock files from pyproject.toml: `python installer/lock.py [OPTIONS]`. Needs `pip install uv`.

Locked versions are kept where they still fit. OPTIONS go to uv, such as `--upgrade` or `--upgrade-package numpy`.
"""

import subprocess
import sys
from pathlib import Path

COMPILE = [
    *(sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--universal", "--python-version", "3.11"),
    *("--no-annotate", "--custom-compile-command", "python installer/lock.py", "pyproject.toml"),
]
LOCKS = (
    ["--group", "test", "--output-file", "installer/requirements.txt"],
    # The checkers share .venv with the program, so their lock must agree with the first.
    ["--group", "lint", "-c", "installer/requirements.txt", "--output-file", "installer/requirements-lint.txt"],
    # What users get: the program's dependencies alone for the offline kit, and with PyInstaller for the bundle.
    ["-c", "installer/requirements.txt", "--output-file", "installer/requirements-kit.txt"],
    ["--group", "bundle", "-c", "installer/requirements.txt", "--output-file", "installer/requirements-bundle.txt"],
)


def main(options: list[str]) -> int:
    for lock in LOCKS:
        if status := subprocess.call([*COMPILE, *lock, *options], cwd=Path(__file__).resolve().parent.parent):
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
