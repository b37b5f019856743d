"""From the bytes of a text file to its text."""

import codecs
import re

from app.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1253", "cp1251", "cp1250", "cp1254", "cp1257", "cp949", "cp932", "gb18030", "cp950"]
_NOT_ASCII_LINE = re.compile(rb"[^\r\n\x80-\xff]{0,40}[\x80-\xff][^\r\n]{0,200}")


def decode(content: bytes, name: str, encoding: str = "") -> tuple[str, str]:
    """The text, and its encoding if that had to be guessed."""
    guessed = ""
    if not encoding or encoding == "utf-16":
        encoding = _evident(content) or encoding
    if not encoding:
        encoding = guessed = _code_page(content)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        raise InputError(
            f"{name} is not valid {encoding} at byte {getattr(error, 'start', 0):,}, or is cut short. Choose "
            "another encoding, or save it again as CSV UTF-8.",
            setting="encoding",
        ) from error
    except LookupError as error:
        raise InputError(f"There is no encoding “{encoding}”. Choose one such as utf-8 or cp1252.") from error
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{name} is neither a workbook nor a text table. Save it from Excel as xlsx or csv.")
    return text, guessed


def _evident(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > max(len(content[:4000]) / 20, 4 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return ""
    return "utf-8"


def _code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    sample = b"\n".join(
        match[0] for match, _ in zip(_NOT_ASCII_LINE.finditer(content[: 2**22]), range(300), strict=False)
    )
    fitting = [page for page in _CODE_PAGES if _decodes(content, page)]
    # Accents among Latin letters give a detector too little to go on; whole words in another script give enough.
    if fitting and re.search(rb"[\x80-\xff]{4}", sample):
        best = from_bytes(sample, cp_isolation=fitting, threshold=0.5).best()
        return best.encoding if best else fitting[0]
    return "cp1252" if "cp1252" in fitting else "cp850"


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
