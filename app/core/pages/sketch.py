"""A drawing as lines, boxes and text, laid out without Qt. The window and the reports paint the same one.

Lengths are in pixels of a screen, and y runs downwards.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

FONT, LINE = 12, 15  # The height of the letters, and of a line of them.
# What a page of a report holds, with letters of about 7 points.
PAGE_WIDTH, PAGE_HEIGHT = 780, 1040

Tone = Literal["ink", "faint", "ground", "shade", "bar", "marked", "error"]
Point = tuple[float, float]


class Rect(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.x + self.width

    @property
    def bottom(self) -> float:
        return self.y + self.height

    @property
    def middle(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2

    def holds(self, point: Point) -> bool:
        return self.x <= point[0] <= self.right and self.y <= point[1] <= self.bottom


class Box(NamedTuple):
    rect: Rect
    outline: Tone | None = "ink"
    fill: Tone | None = None
    radius: float = 0  # Of its corners.


class Line(NamedTuple):
    points: Sequence[Point]
    tone: Tone = "ink"
    width: float = 1
    fill: Tone | None = None


class Text(NamedTuple):
    """One line. If the font at hand is wider than was reckoned, it is narrowed to fit, and never cut."""

    rect: Rect
    text: str
    align: Literal["left", "middle", "right"] = "left"
    tone: Tone = "ink"
    bold: bool = False


Shape = Box | Line | Text


@dataclass(frozen=True)
class Sketch:
    title: str
    width: float
    height: float
    shapes: Sequence[Shape]


def text_width(text: str) -> float:
    """An estimate, for a font such as Arial."""
    return FONT * sum(
        1.0 if unicodedata.east_asian_width(letter) in "WF" else 0.68 if letter.isupper() else 0.52 for letter in text
    )


def wrapped(text: str, width: float, most: int = 8) -> list[str]:
    """Broken between words, and inside a word only if it fills more than a line. Beyond `most` lines it is cut."""
    lines = [""]
    for word in text[: 200 * most].split():
        if lines[-1] and text_width(f"{lines[-1]} {word}") <= width:
            lines[-1] += f" {word}"
            continue
        lines += [""] * bool(lines[-1])
        for place, letter in enumerate(word):
            # A name such as LossOfStability is broken before a capital.
            begins_word = letter.isupper() and word[place - 1 : place].islower()
            ahead = next((end for end in range(place + 1, len(word)) if word[end].isupper()), len(word))
            if lines[-1] and text_width(lines[-1] + (word[place:ahead] if begins_word else letter)) > width:
                lines.append("")
            lines[-1] += letter
    return lines if len(lines) <= most else [*lines[: most - 1], lines[most - 1][:-1] + "…"]
