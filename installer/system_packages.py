"""Installs the Linux libraries that Qt lacks, where that needs no password."""

import shlex
import shutil
import subprocess
import sys

from app import qt_libraries


def provide_qt_libraries(window: bool) -> str | None:
    """Install what is missing if permitted. Return the message for whatever is still missing then."""
    missing = qt_libraries.missing_requirements(window)
    if not missing:
        return None
    prefix = _root_prefix()
    if prefix is not None:
        for command in qt_libraries.install_commands(missing):
            print(f"Installing what Qt needs: {shlex.join([*prefix, *command])}", file=sys.stderr)
            # One broken source fails `apt-get update` but seldom the install, so only the outcome is judged.
            subprocess.call([*prefix, *command], stdin=subprocess.DEVNULL, stdout=sys.stderr)
    return qt_libraries.missing_libraries_message(window)


def _root_prefix() -> list[str] | None:
    """What runs a command as root without a prompt, or None if nothing does."""
    if qt_libraries.is_root():
        return []
    # -l only asks. Trying a command would report a user who may not run it to the administrator.
    if shutil.which("sudo") and subprocess.run(["sudo", "-n", "-l"], capture_output=True, check=False).returncode == 0:
        return ["sudo", "-n"]
    return None
