"""Writing a file so that it is either whole and new, or untouched."""

import errno
import hashlib
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from app.errors import InputError


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """Yield a scratch path beside `target`, which takes the target's place once the block has ended well."""
    real = Path(os.path.realpath(target))
    scratch = real.with_name(f".keelrisk-{uuid.uuid4().hex[:8]}{real.suffix}")
    try:
        if real.exists():
            # Renaming would get past a read-only flag, so ask for the right to write first.
            real.open("r+b").close()
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as written:
            os.fsync(written.fileno())
        if real.exists():
            with suppress(OSError):  # Memory sticks and some shares keep no permissions.
                shutil.copymode(real, scratch)
        scratch.replace(real)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {_remedy(error)} Any earlier file is unchanged.") from error
    finally:
        with suppress(OSError):
            scratch.unlink(missing_ok=True)


def write_bytes(target: Path, content: bytes) -> None:
    with replacing(target) as scratch:
        scratch.write_bytes(content)


def _remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space or choose another drive."
    if isinstance(error, PermissionError):
        return "it is open in another program, such as Excel, or read-only. Close it there or choose another name."
    if isinstance(error, FileNotFoundError):
        return "the folder does not exist. Create it or choose another."
    return f"{error.strerror or error}. Choose another name or folder."


def same_file(first: Path | str, other: Path | str) -> bool:
    """By what the system says, so that a link or another letter case makes no difference."""
    try:
        return Path(first).samefile(other)
    except (OSError, ValueError):
        return False


def digest(path: Path) -> str:
    """The SHA-256 of a file's content. Nothing if it is no file, or cannot be read."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        pass
    return ""


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a file of at most `limit` bytes."""
    try:
        if path.stat().st_size > limit:
            raise InputError(f"{path.name} is larger than the limit of {limit // 2**20:,} MB. Split it or trim it.")
        with path.open("rb") as file:
            return file.read(path.stat().st_size or 2**26)  # A pipe has no size.
    except FileNotFoundError as error:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Choose a file that you may open.") from error
