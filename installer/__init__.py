"""Sets up and starts KeelRisk from a checkout, with the standard library alone."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOCK = ROOT / "installer" / "requirements.txt"
LINT_LOCK = ROOT / "installer" / "requirements-lint.txt"
