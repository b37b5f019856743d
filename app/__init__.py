"""KeelRisk without Qt. Its modules are internal: the public interface is described in the manual's commands.md."""

from pathlib import Path

__version__ = "0.1.0"

RESOURCES = Path(__file__).resolve().parent.parent / "resources"
