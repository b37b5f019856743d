"""The words and signs of a BIF or a Hugin file, read one after another."""

from __future__ import annotations

import re

from app.errors import InputError


class Tokens:
    def __init__(self, text: str, signs: str, comments: str) -> None:
        """`comments` is a pattern."""
        escaped = re.escape(signs)
        pattern = rf'{comments}|("(?:[^"\\]|\\.)*"|[{escaped}]|(?:(?!{comments})[^\s"{escaped}])+)'
        self._text, self._signs, self._at = text, set(signs), 0
        self._matches = [match for match in re.finditer(pattern, text, re.DOTALL) if match[1]]

    def peek(self) -> str:
        """Nothing at the end."""
        return self._matches[self._at][1] if self._at < len(self._matches) else ""

    def refusal(self, reason: str) -> InputError:
        start = self._matches[min(self._at, len(self._matches)) - 1].start() if self._at else 0
        return InputError(f"Line {self._text.count(chr(10), 0, start) + 1}: {reason}")

    def take(self) -> str:
        if not (token := self.peek()):
            raise self.refusal("the file ends too early. Save it again from its own program.")
        self._at += 1
        return token

    def skip(self, token: str) -> bool:
        """Whether it came next."""
        is_next = self.peek().lower() == token
        self._at += is_next
        return is_next

    def expect(self, token: str) -> None:
        if (met := self.take()).lower() != token:
            raise self.refusal(f"“{token}” is expected in place of “{met[:40]}”. Correct it.")

    def name(self) -> str:
        if (token := self.take()) in self._signs:
            raise self.refusal(f"a name is expected in place of “{token}”. Correct it.")
        return _unquoted(token)

    def words_until(self, *ends: str) -> list[str]:
        """Without the signs between them. The end is left to be read."""
        words = []
        while self.peek() not in ends:
            if (token := self.take()) in "{}":
                raise self.refusal(f"“{ends[0]}” is missing before “{token}”. Correct it.")
            if token not in self._signs:
                words.append(_unquoted(token))
        return words

    def skip_block(self) -> None:
        self.expect("{")
        depth = 1
        while depth:
            depth += {"{": 1, "}": -1}.get(self.take(), 0)


def _unquoted(token: str) -> str:
    return token[1:-1].replace('\\"', '"').strip() if token[0] == '"' else token
