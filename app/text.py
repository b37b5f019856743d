"""Numbers and lists as people read them. The decimal mark is always a point."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import lru_cache


def number(value: float, digits: int = 4) -> str:
    """`digits` significant digits, but whole numbers in full."""
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return "infinite"
    if abs(value) < 1e15 and (value == round(value) or abs(value) >= 10 ** (digits - 1)):
        return f"{round(value):,}"
    if not 1e-2 <= abs(value) < 1e15:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    return f"{value:.{digits}g}"


def rough(value: float, error: float | None = None) -> str:
    """With no digit that is finer than its error; with two digits if that is not known."""
    return number(rounded(value, error), max(supported_digits(value, error), 2))


def rounded(value: float, error: float | None) -> float:
    return float(f"{value:.{supported_digits(value, error) - 1}e}")


def supported_digits(value: float, error: float | None) -> int:
    if error is None:
        return 2
    if not error or not value:
        return 4
    return min(max(math.floor(math.log10(abs(value))) - math.floor(math.log10(abs(error))) + 1, 1), 4)


def exact(value: float) -> str:
    """A number as one would type it, without loss."""
    return str(int(value)) if value == int(value) and abs(value) < 1e15 else repr(float(value))


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Iterable[str], most: int = 8) -> str:
    every = list(words)
    if len(every) > most:
        return f"{', '.join(every[:most])} and {len(every) - most:,} more"
    return " and ".join(filter(None, [", ".join(every[:-1]), *every[-1:]]))


def quoted(words: Iterable[str], most: int = 8) -> str:
    return listed((f"“{word}”" for word in words), most)


def span(low: float, high: float) -> str:
    """With as many digits as it takes to tell its ends apart. If only rounding parts them, it is one number."""
    ends = ((number(low, digits), number(high, digits)) for digits in range(4, 10))
    return next((f"{start} to {end}" for start, end in ends if start != end), number(low))


def rough_span(ends: Sequence[float], errors: Sequence[float | None] = (None, None)) -> str:
    """Each end is `rough`, unless both would then read the same."""
    low, high = map(rough, ends, errors)
    return span(*ends) if low == high else f"{low} to {high}"


def year_runs(years: Sequence[int]) -> str:
    """Sorted years as “1997-2000 and 2004”."""
    runs: list[list[int]] = []
    for year in years:
        if runs and year == runs[-1][1] + 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return listed(f"{first}" if first == last else f"{first}-{last}" for first, last in runs)


def folded(text: str) -> str:
    """The form in which two spellings that differ only in case and spacing are equal."""
    return " ".join(text.split()).casefold()


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    """Equal for two names that differ only in letter case and spacing. “Valve 1 12” is still not “Valve 11 2”."""
    return re.sub(r"(?<!\d) | (?!\d)", "", folded(unicodedata.normalize("NFKC", name)))


def shown(value: str | float | None, style: str = "auto") -> str:
    """A value of a result, in one of the styles of its description."""
    if value is None or isinstance(value, str):
        return value or ""
    if math.isfinite(value) and style != "auto":
        return {"year": f"{value:.0f}", "percent": f"{100 * value:.1f}%", "money": f"{value:,.0f}"}[style]
    return number(value)
