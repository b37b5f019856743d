"""Figures need Qt, of which `app` knows nothing, so the package's face says how they are drawn."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

from app.core.pages.page import Chart, Painter

paint: Painter
save_figure: Callable[[Chart, Path], None]
