"""Words a remedy for the command line: with the flag for its setting, if the command that was run has one."""

from __future__ import annotations

from app.cli.options import Arguments, flag_of
from app.text import listed

# The flags of the settings that do not simply have their own name after the two dashes.
_FLAGS = {
    "exposure": ("--fleet", "--exposure"),
    "merge": ("--id", "--merge"),
}


def with_flags(text: str, setting: str, arguments: Arguments | None) -> str:
    """`setting` may name several, with spaces between them."""
    wanted = dict.fromkeys(flag for name in setting.split() for flag in _FLAGS.get(name, (flag_of(name),)))
    flags = [flag for flag in wanted if flag in getattr(arguments, "flags", ())]
    return f"{text} See {listed(flags)}." if flags else text
