"""Text that a spreadsheet would take for a formula, written so that it stays text, and read back as it was."""

import re

_NUMBER = re.compile(r"[-+](?:[\d.,]+(?:[eE][-+]?\d+)?\s*%?)?")
_LIVE = re.compile(r"'*\s*[=+\-@]")


def inert(text: str) -> str:
    """With an apostrophe before it, where needed. One that has apostrophes there already gets one more."""
    return "'" + text if _LIVE.match(text) and not _NUMBER.fullmatch(text) else text


def restored(text: str) -> str:
    return text[1:] if text[:1] == "'" and _LIVE.match(text) else text
