"""Any text encoding to UTF-8."""

import codecs
import re
from typing import NamedTuple

from sclub.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}encoding\s*=\s*["']([\w.-]+)""")
_UTF8_LETTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")


class Decoded(NamedTuple):
    """The text in UTF-8, and the encoding and byte-order mark that it had. ``guessed`` if nothing marked those."""

    utf8: bytes
    encoding: str = "utf-8"
    mark: bytes = b""
    guessed: bool = False


def decode(raw: bytes, name: str, encoding: str | None) -> Decoded:
    """A byte-order mark decides first, then ``encoding``, and then the content."""
    for mark, marked in _MARKS.items():
        if raw.startswith(mark):
            return Decoded(_recode(raw[len(mark) :], marked, name), marked, mark)
    if encoding := encoding or _wide_encoding(raw):
        return Decoded(_recode(raw, encoding, name), encoding)
    try:
        return Decoded(_recode(raw, "utf-8", name))
    except InputError:
        if (declared := _DECLARED.match(raw)) and not declared[1].lower().startswith(b"utf"):
            return Decoded(_recode(raw, declared[1].decode(), name), declared[1].decode())
        if b"\0" in raw:
            return Decoded(raw)
        # Text that is partly UTF-8 may spell one name in two ways, so it is not taken for a code page.
        if _UTF8_LETTER.search(raw):
            raise
    page = "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", raw) else "cp1252"
    return Decoded(_recode(raw, page, name), page, guessed=True)


def _wide_encoding(raw: bytes) -> str | None:
    """In UTF-16 without a mark, each separator, digit and Latin letter has a zero byte, always on the same side."""
    head = raw[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(2, len(head) / 50, 2 * min(even, odd)):
        return None
    encoding = "utf-16-be" if even > odd else "utf-16-le"
    return encoding if re.search(r"[\n\r\t ,;]", head.decode(encoding, "ignore")) else None


def _recode(raw: bytes, encoding: str, name: str) -> bytes:
    try:
        if encoding != "utf-8":
            return raw.decode(encoding).encode()
        if not raw.isascii():
            raw.decode()
        return raw
    except UnicodeDecodeError as error:
        line = len((raw[: error.start].decode("latin-1" if "16" not in encoding else encoding, "replace")).split("\n"))
        found = raw[error.start : error.end].hex(" ")
        raise InputError(
            f"{name}, line {line}: byte {found} is not {encoding}; name the encoding with --encoding"
        ) from None
    except (LookupError, UnicodeError):
        raise InputError(f"{name}: it cannot be decoded as {encoding}; name the encoding with --encoding") from None
