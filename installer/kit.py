"""Build an offline kit in dist/: wheels and an install script, for a machine that has Python but no network."""

import argparse
import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

if not __package__:
    sys.path[0:0] = [str(Path(__file__).resolve().parent.parent)]

from app import __version__
from installer import ROOT
from installer.environment import SetupError

KIT_LOCK = ROOT / "installer" / "requirements-kit.txt"
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
_SYS_PLATFORM = {"windows": "win32", "linux": "linux"}
_WHEEL_TAGS = {
    "windows": ["win_amd64"],
    # Given one glibc, pip does not take the wheels for older ones.
    "linux": [*(f"manylinux_2_{minor}_x86_64" for minor in range(34, 16, -1)), "manylinux2014_x86_64"],
}


def pins_for(lock: str, system: str, python: str) -> list[str]:
    """The lock's pins for another machine. pip would judge the markers by this one, whatever it is told to fetch."""
    lines = (line.partition(";") for line in lock.splitlines() if line.strip() and not line.startswith("#"))
    return [pin.strip() for pin, _, marker in lines if not marker or _holds(marker.strip(), system, python)]


def _holds(marker: str, system: str, python: str) -> bool:
    if match := re.fullmatch(r"python_full_version (<|>=) '3\.(\d+)'", marker):
        return (int(python.removeprefix("3.")) < int(match[2])) == (match[1] == "<")
    if match := re.fullmatch(r"sys_platform (==|!=) '(\w+)'", marker):
        return (_SYS_PLATFORM[system] == match[2]) == (match[1] == "==")
    raise SetupError(f"installer/kit.py must be taught this marker of the lock: {marker}")


def build_kit(system: str, pythons: list[str]) -> Path:
    name = f"keelrisk-{__version__}-kit-{system}"
    with tempfile.TemporaryDirectory() as folder:
        kit = Path(folder, name)
        wheels = kit / "wheels"
        _pip("wheel", "--wheel-dir", str(wheels), str(ROOT))
        pins = {python: pins_for(KIT_LOCK.read_text(encoding="utf-8"), system, python) for python in pythons}
        for python, wanted in pins.items():
            target = [f"--python-version={python}", *(f"--platform={tag}" for tag in _WHEEL_TAGS[system])]
            _pip("download", "--only-binary=:all:", "--dest", str(wheels), *target, *wanted)
        manifest = {
            "platform": _SYS_PLATFORM[system],
            "pins": {python: [*wanted, f"keelrisk=={__version__}"] for python, wanted in pins.items()},
            "sha256": {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in sorted(wheels.iterdir())},
        }
        (kit / "kit.json").write_text(json.dumps(manifest, indent=2), encoding="utf-8")
        shutil.copyfile(ROOT / "installer" / "kit_install.py", kit / "install.py")
        return Path(shutil.make_archive(str(ROOT / "dist" / name), "zip", folder, name))


def _pip(command: str, *arguments: str) -> None:
    options = ["--quiet", "--disable-pip-version-check", "--no-deps"]
    if subprocess.call([sys.executable, "-m", "pip", command, *options, *arguments]):
        raise SetupError("pip could not gather the wheels; its reason is above.")


def main() -> int:
    here = f"{sys.version_info.major}.{sys.version_info.minor}"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("system", choices=list(_SYS_PLATFORM))
    parser.add_argument("--python", nargs="+", choices=PYTHONS, default=[here], help=f"the target's; default: {here}")
    arguments = parser.parse_args()
    try:
        kit = build_kit(arguments.system, arguments.python)
    except (SetupError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    print(f"{kit}: {kit.stat().st_size / 1e6:.0f} MB, for Python {', '.join(arguments.python)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
