"""The one check before anything is written: it must not replace a file that the study was made from."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path

from app.errors import InputError
from app.files import digest, same_file
from app.study.study import Study

_DIGEST = re.compile(r"SHA-256 ([0-9a-f]{64})")


def check_target(target: Path, study: Study, inputs: Iterable[Path] = ()) -> None:
    """A source is known by its place, and also by its content, since it may have been moved along with the study."""
    paths: list[Path | str] = [
        *inputs,
        *study.parameter_files,
        *(path for item in study.items for path in item.sources()),
    ]
    digests = {table.source.sha256 for item in study.items for table in item.data_tables().values()}
    digests |= {found for item in study.items for found in _DIGEST.findall(getattr(item, "origin", ""))}
    if any(same_file(target, path) for path in paths) or (digests and digest(target) in digests - {""}):
        raise InputError(
            f"{target.name} is an input of this study, and writing would overwrite it. Choose another name."
        )
