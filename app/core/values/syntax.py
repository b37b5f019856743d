"""The syntax of formulas. They are parsed, never run as code."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from app.core.units.reader import read_unit
from app.core.values.notation import FORMS, as_literal, is_rest, plain_number, typed_unit, without_sign
from app.errors import InputError
from app.text import exact, listed, name_key

# The user's two answers where a formula's units do not come out, and a bracket with a unit after it.
CONVERT, UNITLESS, IN_UNIT = "convert", "unitless", "in unit"
FUNCTIONS = ("min", "max", "exp", "ln", "sqrt", CONVERT, UNITLESS)
UNCLEAR = " (?)"  # After a value in which a mark may be that of thousands, on the machine where it was typed.
_LONGEST, _DEEPEST = 1000, 40
_WORDS = r"[^\W\d]\w*(?:[ \t]+\w+)*"
_DIGITS = r"(?:\d+(?:[.,]\d+| \d{3}(?!\d))*\.?|[.,]\d+)(?:[eE][+-]?\d+)?"
_COUNTS = re.compile(rf"{_DIGITS}\s+(?:of|in)\s+{_DIGITS}", re.IGNORECASE)
_NUMBER = re.compile(rf"{_DIGITS}(?:\s*%|\s*(?:k|thousand|million)\b)?", re.IGNORECASE)
_NAME = re.compile(rf"'((?:[^']|'')+)'|({_WORDS})")
_UNIT_END = re.compile(r"[\w³⁻¹$€£¥‰°%)](?![\w³⁻¹])")
_SIGNS = str.maketrans("×·÷−–", "**/--")


@dataclass(frozen=True)
class Literal:
    """A number, a count or a range, in the notation of values."""

    text: str


@dataclass(frozen=True)
class Name:
    name: str
    start: int
    end: int


@dataclass(frozen=True)
class Call:
    """An operator, a function, or one of the notation's forms."""

    operator: str
    operands: tuple[Expression, ...]
    unit: str = ""  # Of an IN_UNIT.


@dataclass(frozen=True)
class Constant:
    """The factor of a conversion. Nobody has typed it."""

    value: float
    is_share: bool = False  # Whether it turns a percentage into a fraction.


Expression = Literal | Name | Call | Constant


class _FormulaParser:
    """Reads `text` from `at` to `end`. Places are those in the whole text, so that a name can be replaced in it."""

    def __init__(self, text: str, at: int, end: int, depth: int = 0) -> None:
        if depth > _DEEPEST:
            raise InputError("This formula has too many brackets inside each other. Make a part of it a parameter.")
        self.text, self.at, self.end, self.depth = text, at, end, depth

    def whole(self) -> Expression:
        expression = self._chain("+-", lambda: self._chain("*/", self._signed))
        if self._next():
            raise self._stuck("Write + - * / or ^ before it")
        return expression

    def _next(self) -> str:
        while self.at < self.end and self.text[self.at].isspace():
            self.at += 1
        return self.text[self.at].translate(_SIGNS) if self.at < self.end else ""

    def _take(self, signs: str) -> str:
        sign = self._next()
        if not sign or sign not in signs:
            return ""
        self.at += 1
        return sign

    def _stuck(self, remedy: str) -> InputError:
        rest = self.text[self.at : self.end].strip()
        where = f"“{rest[:30]}” is not understood" if rest else "A value is missing"
        return InputError(f"{where} in “{self.text.strip()[:80]}”. {remedy}.")

    def _chain(self, signs: str, operand: Callable[[], Expression]) -> Expression:
        left, length = operand(), 0
        while sign := self._take(signs):
            left, length = Call(sign, (left, operand())), length + 1
            if length > 100:
                raise InputError("This formula is too long. Make a part of it a parameter.")
        return left

    def _signed(self) -> Expression:
        negative, base = self._take("+-") == "-", self._primary()
        if not self._take("^"):
            return Call("-", (Literal("0"), base)) if negative else base
        inverse, exponent = self._take("+-") == "-", self._primary()
        if negative or self._next() == "^":
            # Excel and mathematics read these in opposite ways.
            raise InputError("A power after a minus sign or another power can be read in two ways. Add brackets.")
        return Call("^", (base, Call("-", (Literal("0"), exponent)) if inverse else exponent))

    def _primary(self) -> Expression:
        if (first := self._next()) and first in "([":
            start, end = self._bracketed()
            if first == "[":
                return Call("interval", self._arguments("interval", start, end))
            inner = _FormulaParser(self.text, start, end, self.depth + 1).whole()
            return Call(IN_UNIT, (inner,), unit) if (unit := self._unit()) else inner
        for pattern in (_COUNTS, _NUMBER):
            if match := pattern.match(self.text, self.at, self.end):
                if not as_literal(match[0]):
                    raise self._stuck("Write the number with one decimal mark, like 1200.5")
                self.at = match.end()
                self._unit()
                return Literal(self.text[match.start() : self.at].strip())
        if not (match := _NAME.match(self.text, self.at, self.end)):
            raise self._stuck("Write a number, a parameter's name or a formula, like 0.14, p_sink or 1 - p_sink")
        self.at = match.end()
        if not match[2] or self._next() != "(":
            return Name(match[2] or match[1].replace("''", "'"), *match.span())
        if (function := match[2].lower()) not in (*FUNCTIONS, *FORMS):
            raise InputError(f"There is no “{match[2]}”. Choose from {listed([*FORMS, *FUNCTIONS], 20)}.")
        return Call(function, self._arguments(function, *self._bracketed()))

    def _unit(self) -> str:
        """Takes the longest unit that stands here. A slash before it is a division."""
        if self._next() not in "+-*/^":
            for end in reversed([*_UNIT_END.finditer(self.text, self.at, min(self.end, self.at + 60))]):
                if unit := typed_unit(self.text[self.at : end.end()]):
                    self.at = end.end()
                    return unit
        return ""

    def _levels(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Each place outside quotes, with the number of brackets that are open after it."""
        level, quoted = 0, False
        for place in range(start, end):
            quoted ^= self.text[place] == "'"
            if not quoted:
                level += (self.text[place] in "([") - (self.text[place] in ")]")
                yield place, level

    def _bracketed(self) -> tuple[int, int]:
        start = self.at
        end = next((place for place, level in self._levels(start, self.end) if not level), None)
        if end is None or self.text[start] + self.text[end] not in ("()", "[]"):
            raise InputError(f"A bracket in “{self.text.strip()[:80]}” is not closed. Close it.")
        self.at = end + 1
        return start + 1, end

    def _arguments(self, function: str, start: int, end: int) -> tuple[Expression, ...]:
        outer = [place for place, level in self._levels(start, end) if not level]
        cuts = [place for place in outer if self.text[place] == ";"]
        wanted = 0 if function in ("min", "max", "histogram") else len(FORMS[function]) if function in FORMS else 1
        if not cuts and wanted != 1:
            cuts = [place for place in outer if self.text[place] == ","]
            tight = [place for place in cuts if re.fullmatch(r"\d,\d", self.text[place - 1 : place + 2])]
            if wanted and len(cuts) + 1 != wanted:
                cuts = [place for place in cuts if place not in tight]
            elif not wanted and any(len(tight) < len(cuts) or self.text[at + 1 : at + 4].isdigit() for at in tight):
                raise InputError(f"A comma in {function}(…) can be read in two ways. Put ; between its values.")
        if wanted and len(cuts) + 1 != wanted:
            raise InputError(f"Write it as {function}({', '.join(FORMS.get(function, ['value']))}).")
        spans = zip([start, *(cut + 1 for cut in cuts)], [*cuts, end], strict=True)
        return tuple(_FormulaParser(self.text, *span, self.depth + 1).whole() for span in spans)


@lru_cache(maxsize=32768)
def parse(text: str) -> Expression:
    if len(text) > _LONGEST:
        raise InputError("This is too long for a value. Shorten it.")
    if text.endswith(UNCLEAR):
        raise InputError(
            f"“{text.removesuffix(UNCLEAR)}” can be read in two ways. Write a number like 1.500 as 1500 or 1.5, and "
            "delete the question mark."
        )
    if as_literal(text):
        return Literal(without_sign(text))
    if offer := range_meant(text):
        raise InputError(
            f"“{text.strip()}” could be a range or a difference. For the range, write {offer}. For the difference, "
            "begin with =."
        )
    sign = re.match(r"\s*=", text)
    return _FormulaParser(text, sign.end() if sign else 0, len(text)).whole()


def range_meant(text: str) -> str:
    """For a text like 0.2-0.4, the range that it may stand for."""
    match = re.fullmatch(rf"\s*({_DIGITS})\s*(%?)\s*[-–—−]\s*({_DIGITS})\s*(%?)\s*([^\W\d][\w ]*)?", text)
    if not match:
        return ""
    low, high = match[1] + (match[2] or match[4]), match[3] + match[4]
    try:
        if plain_number(low) >= plain_number(high) or (low == "1%" and not match[2]):  # 1 - 20% is a difference.
            return ""
    except InputError:
        return ""
    return f"[{low}{';' if ',' in low + high else ','} {high}] {match[5] or ''}".strip()


def _parts(expression: Expression) -> Iterator[Expression]:
    yield expression
    for operand in expression.operands if isinstance(expression, Call) else ():
        yield from _parts(operand)


@lru_cache(maxsize=32768)
def units_in(text: str) -> tuple[str, ...]:
    """Those that are typed into a value."""
    try:
        parts = list(_parts(parse(text)))
    except InputError:
        return ()
    with_units = (as_literal(part.text) if isinstance(part, Literal) else part for part in parts)
    return tuple(unit for part in with_units if (unit := getattr(part, "unit", "")))


@lru_cache(maxsize=32768)
def names_in(text: str) -> tuple[Name, ...]:
    """The names in a text. They are also looked for in a faulty formula, so that renaming does not miss it."""
    if not text.strip() or is_rest(text):
        return ()
    try:
        return tuple(part for part in _parts(parse(text)) if isinstance(part, Name))
    except InputError:
        matches = re.finditer(rf"(?<![\w.])(?:{_NAME.pattern})(?!\w|\s*\()", text[:_LONGEST])
        return tuple(Name(match[2] or match[1].replace("''", "'"), *match.span()) for match in matches)


def is_derived(text: str) -> bool:
    """Whether it is computed from parameters. A distribution whose numbers are parameters is a value of its own."""

    def walk(expression: Expression) -> bool:
        if isinstance(expression, Call) and expression.operator not in FORMS:
            return any(map(walk, expression.operands))
        return isinstance(expression, Name)

    return bool(names_in(text)) and walk(parse(text))


def sole_name(text: str) -> str:
    """The name that is the whole text, if it is one."""
    try:
        expression = parse(text) if names_in(text) else None
    except InputError:
        return ""
    return expression.name if isinstance(expression, Name) else ""


def reference(name: str) -> str:
    """A name as a formula has it: in single quotes, as in Excel, unless it is made of plain words."""
    name = " ".join(name.split())
    is_plain = re.fullmatch(_WORDS, name) and not is_rest(name) and not as_literal(name)
    return name if is_plain else "'" + name.replace("'", "''") + "'"


def renamed(text: str, new_names: dict[str, str]) -> str:
    """The text with its parameters renamed. `new_names` are given by the keys of the old names."""
    for name in sorted(names_in(text), key=lambda name: -name.start):
        if new := new_names.get(name_key(name.name)):
            text = text[: name.start] + reference(new) + text[name.end :]
    return text


def operand(text: str) -> str:
    """A value as it can stand inside a formula."""
    text = without_sign(text)
    return text if sole_name(text) or _NUMBER.fullmatch(text) else f"({text})"


def scaled_text(text: str, factor: str) -> str:
    text = without_sign(text)
    if as_literal(f"{factor} * {text}"):
        return f"{factor} * {text}"
    # An uncertain factor stands last, since the uncertain values typed into a cell are known by their order.
    return f"{factor} * {operand(text)}" if _NUMBER.fullmatch(factor) else f"{operand(text)} * {operand(factor)}"


def with_unit(text: str, unit: str) -> str:
    """A value with the unit that its column or its parameter gives it."""
    text, spelling = without_sign(text), read_unit(unit)
    if spelling.is_scale and not spelling.is_share:
        return scaled_text(text, exact(spelling.multiple))
    if not as_literal(text):
        return f"({text}) * {exact(spelling.multiple * 100)}%" if spelling.is_scale else f"({text}) ({unit})"
    if spelling.is_scale:
        return f"{text}%" if spelling.multiple == 0.01 and _NUMBER.fullmatch(text) else f"{text} ({unit})"
    return f"{text} {unit}" if unit[0].isalpha() and typed_unit(unit) else f"{text} ({unit})"
