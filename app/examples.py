"""The examples that ship with the program."""

import json
from dataclasses import dataclass
from pathlib import Path

from app import RESOURCES

FOLDER = RESOURCES / "examples"


@dataclass(frozen=True)
class Example:
    path: Path
    title: str
    about: str


def examples() -> list[Example]:
    entries = json.loads((FOLDER / "index.json").read_text(encoding="utf-8"))
    return [Example(FOLDER / entry["file"], entry["title"], entry["about"]) for entry in entries]
