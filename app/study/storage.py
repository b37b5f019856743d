"""The study file: versioned JSON that holds every input."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from app import __version__
from app.core.fields import Frozen
from app.core.tables.cells import Cells
from app.errors import InputError
from app.files import digest, read_bytes, replacing, write_bytes
from app.progress import Progress, silent
from app.study import migrations
from app.study.study import Study

SUFFIX = ".keelrisk"
FORMAT = "keelrisk-study"
FORMAT_VERSION = 3
_LARGEST = 2**31
_VALUES_A_LINE = 4000


def save_study(study: Study, path: Path, progress: Progress = silent) -> None:
    content = {"format": FORMAT, "version": FORMAT_VERSION, "saved_with": __version__, "study": study}
    # A lone surrogate, as in a badly encoded file name, then becomes the JSON escape that reads back as it.
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        for piece in _pieces(content, ""):
            progress(f"Saving {path.name}", None)
            file.write(piece)
        file.write("\n")


def previous_version(path: Path) -> Path:
    return path.with_name(f"{path.name}.bak")


def save_keeping_previous(study: Study, path: Path, progress: Progress = silent) -> list[str]:
    """Returns a warning if the earlier version could not be kept. That must not stand in the way of saving."""
    earlier, reason = None, None
    try:
        earlier = read_bytes(path, _LARGEST) if path.is_file() else None
    except InputError as error:
        reason = error
    save_study(study, path, progress)
    # Only now, and only if it differs: a save that fails, or changes nothing, must not cost the version before.
    if earlier is not None and hashlib.sha256(earlier).hexdigest() != digest(path):
        try:
            write_bytes(previous_version(path), earlier)
        except InputError as error:
            reason = error
    return [f"The previous version of {path.name} was not kept. {reason}"] if reason else []


def _pieces(value: Any, indent: str) -> Iterator[str]:
    """JSON in small pieces, so that the window stays live, with each column of cells on one line."""
    inner = indent + " "
    if isinstance(value, Frozen | Cells):
        value = vars(value)
    if isinstance(value, dict) and value:
        for index, (key, entry) in enumerate(value.items()):
            yield f"{',' if index else '{'}\n{inner}{json.dumps(key, ensure_ascii=False)}: "
            yield from _pieces(entry, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, list | tuple) and value:
        if isinstance(value[0], Frozen | dict | list | tuple):
            for index, entry in enumerate(value):
                yield f"{',' if index else '['}\n{inner}"
                yield from _pieces(entry, inner)
            yield f"\n{indent}]"
        else:
            for start in range(0, len(value), _VALUES_A_LINE):
                text = json.dumps(value[start : start + _VALUES_A_LINE], ensure_ascii=False, allow_nan=False)
                yield (",\n" if start else "[") + text[1:-1]
            yield "]"
    else:
        yield json.dumps(value, ensure_ascii=False, allow_nan=False)


def open_study(path: Path, progress: Progress = silent) -> Study:
    return open_with_digest(path, progress)[0]


def open_with_digest(path: Path, progress: Progress = silent) -> tuple[Study, str]:
    """The digest is of the very bytes that were read, by which a later change of the file is noticed."""
    progress(f"Opening {path.name}", None)
    content = read_bytes(path, _LARGEST)
    return parse_study(content, path.name), hashlib.sha256(content).hexdigest()


def parse_study(content: bytes, name: str) -> Study:
    def refusal(reason: str) -> InputError:
        return InputError(
            f"{name} is damaged or is not a KeelRisk study: {reason}. The file was not changed; open another copy."
        )

    try:
        # The parser lets another thread run only when it calls Python, and a large study would freeze the window.
        document = json.loads(content, parse_float=lambda text: float(text), object_hook=lambda entry: entry)  # noqa: PLW0108
    except json.JSONDecodeError as error:
        raise refusal(f"it is not readable at line {error.lineno}") from error
    except (ValueError, RecursionError) as error:
        raise refusal("it is not readable as JSON") from error
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise refusal("it does not name its format")
    version, fields = document.get("version"), document.get("study")
    if type(version) is not int or version < 1:
        raise refusal("it has no valid format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{name} was saved by a newer KeelRisk (format {version}; this one reads up to {FORMAT_VERSION}). The "
            "file was not changed; update KeelRisk to open it."
        )
    if not isinstance(fields, dict):
        raise refusal("it holds no study")
    try:
        for older in range(version, FORMAT_VERSION):
            fields = migrations.STEPS[older](fields)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise refusal(f"its items are not those of format {version}") from error
    try:
        return migrations.finished(Study.model_validate(fields), version)
    except ValidationError as error:
        first = error.errors(include_input=False)[0]
        raise refusal(f"at {'/'.join(map(str, first['loc'])) or 'study'}: {first['msg'][:200]}") from error
