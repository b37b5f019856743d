"""The user's own folder for KeelRisk: settings, the log and unsaved work."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths

_MOST_RECENT = 8


def folder() -> Path:
    usual = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)) / "KeelRisk"
    return Path(os.environ.get("KEELRISK_HOME") or usual)


def log_path() -> Path:
    return folder() / "keelrisk.log"


def settings() -> QSettings:
    return QSettings(str(folder() / "settings.ini"), QSettings.Format.IniFormat)


def recent_studies() -> list[Path]:
    return [Path(line) for line in str(settings().value("recent", "")).split("\n") if line]


def remember_study(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_studies()])
    settings().setValue("recent", "\n".join(map(str, list(paths)[:_MOST_RECENT])))
