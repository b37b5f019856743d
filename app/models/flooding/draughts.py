"""Tells the three draughts by their names."""

import re

DRAUGHTS = {"deepest": r"ds|deep\w*|subdivision|full|summer", "partial": r"dp|part\w*", "light": r"dl|light\w*"}


def draught_of(text: str) -> str | None:
    spaced = re.sub(r"(?<![a-z])d (?=[spl]\b)", "d", re.sub(r"[\W_]+", " ", text.lower()))
    return next((name for name, pattern in DRAUGHTS.items() if re.search(rf"\b({pattern})\b", spaced)), None)
