"""Install KeelRisk from this kit, with no network and no administrator. To uninstall, delete FOLDER."""

import argparse
import hashlib
import json
import subprocess
import sys
import sysconfig
from pathlib import Path

KIT = Path(__file__).resolve().parent
_MARK = "keelrisk-kit.txt"
_MACHINES = {"win32": "win-amd64", "linux": "linux-x86_64"}


def install(kit: Path, folder: Path) -> Path:
    """Return the `keelrisk` command, or exit with the reason why there is none."""
    manifest = json.loads((kit / "kit.json").read_text(encoding="utf-8"))
    version, machine = sysconfig.get_python_version(), _MACHINES[manifest["platform"]]
    if version not in manifest["pins"] or sysconfig.get_platform() != machine:
        sys.exit(
            f"This kit is for Python {' or '.join(manifest['pins'])} on {machine}, "
            f"and this is Python {version} on {sysconfig.get_platform()}."
        )
    for name, digest in manifest["sha256"].items():
        wheel = kit / "wheels" / name
        if not wheel.is_file() or hashlib.sha256(wheel.read_bytes()).hexdigest() != digest:
            sys.exit(f"{wheel} is missing or damaged. Copy and unpack the kit again.")
    if folder.exists() and any(folder.iterdir()) and not (folder / _MARK).exists():
        sys.exit(f"{folder} holds other files. Name a new or empty folder.")

    folder.mkdir(parents=True, exist_ok=True)
    (folder / _MARK).write_text("Installed from KeelRisk's offline kit.\n", encoding="utf-8")
    if subprocess.call([sys.executable, "-m", "venv", folder]):
        sys.exit(f"Python could not make {folder}. On Debian and Ubuntu it needs the package python{version}-venv.")
    scripts, suffix = (folder / "Scripts", ".exe") if sys.platform == "win32" else (folder / "bin", "")
    pip = [str(scripts / f"python{suffix}"), "-m", "pip", "--isolated", "--disable-pip-version-check", "install"]
    options = ["--quiet", "--no-index", "--no-deps", "--force-reinstall", "--find-links", str(kit / "wheels")]
    if subprocess.call([*pip, *options, *manifest["pins"][version]]):
        sys.exit("The wheels could not be installed; pip's reason is above.")
    return scripts / f"keelrisk{suffix}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path.home() / "keelrisk-program"
    parser.add_argument("folder", metavar="FOLDER", nargs="?", type=Path, default=default, help="default: %(default)s")
    try:
        print(f"Installed. Start KeelRisk with:\n    {install(KIT, parser.parse_args().folder.resolve())}")
    except OSError as error:
        sys.exit(f"Cannot install: {error}")


if __name__ == "__main__":
    main()
