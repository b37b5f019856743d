"""KeelRisk without Qt. Its modules are internal: scripts use `import keelrisk`, as the manual's python.md describes."""

from pathlib import Path

__version__ = "0.3.0"

RESOURCES = Path(__file__).resolve().parent.parent / "resources"
