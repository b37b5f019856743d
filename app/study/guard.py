"""The one check before anything is written: it must not replace a file that the study was made from."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path, PureWindowsPath

from app.errors import InputError
from app.files import digest, same_file
from app.study.study import Study

_DIGEST = re.compile(r"SHA-256 ([0-9a-f]{64})")


def check_target(target: Path, study: Study, inputs: Iterable[Path] = ()) -> None:
    """A source is known by its place, and also by its content, since it may have been moved along with the study."""
    sources = [source for item in study.items for source in item.sources()]
    given, places = list(inputs), [*study.parameter_files, *(source.path for source in sources if source.path)]
    paths: list[Path | str] = [*given, *places, *filter(None, [study.report.template_path])]
    for place in places:  # Moved and edited too, it is known by its name alone.
        name = PureWindowsPath(place).name  # This takes both kinds of slash.
        paths += [path.parent / name for path in (given if Path(place).exists() else [target])]
    digests = {source.sha256 for source in sources}
    digests |= {hash_text for item in study.items for hash_text in _DIGEST.findall(getattr(item, "origin", ""))}
    if any(same_file(target, path) for path in paths) or (digests and digest(target) in digests - {""}):
        raise InputError(
            f"{target.name} is an input of this study, and writing would overwrite it. Choose another name."
        )
