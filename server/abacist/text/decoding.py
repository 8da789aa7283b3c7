"""Turns the bytes of a file into text, and back without loss."""

import codecs
from typing import NamedTuple

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROLS = bytes([*range(9), *range(14, 32)])


class NotText(ValueError):
    """The bytes are not text in any encoding that we read."""


class Decoded(NamedTuple):
    text: str
    encoding: str = "utf-8"
    mark: bytes = b""
    is_mixed: bool = False  # It is UTF-8 but for a few bytes, which alone were read as `encoding`.

    def encode(self, text: str) -> bytes:
        """Write `text` the way this file was written. Raises UnicodeError if that cannot be done."""
        if self.is_mixed:
            raise UnicodeError("it mixes UTF-8 with another encoding")
        return self.mark + text.encode(self.encoding)


def decode(data: bytes) -> Decoded:
    mark, marked = next((pair for pair in _MARKS if data.startswith(pair[0])), (b"", ""))
    body = data[len(mark) :]
    wide = marked if marked not in ("", "utf-8") else _unmarked_utf16(body)
    # Latin-1 takes the five bytes that Windows-1252 leaves undefined.
    for encoding in (wide,) if wide else ("utf-8", "cp1252", "latin-1"):
        try:
            text = body.decode(encoding)
        except UnicodeDecodeError:
            continue
        if _is_binary(text):
            raise NotText("it is a binary file, not text")
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise NotText(f"it seems to be a binary file, as line {line} holds a NUL character")
        if not wide and encoding != "utf-8" and (mixed := _mostly_utf8(body, encoding)):
            return Decoded(mixed, encoding, mark, is_mixed=True)
        return Decoded(text, encoding, mark)
    raise NotText(f"it starts as {wide.upper()} text but does not go on as such")


def byte_reader_fault(decoded: Decoded, reader: str) -> str | None:
    """Why a program that takes a file byte by byte would refuse it. `reader` is that program's name."""
    if decoded.encoding.startswith(("utf-16", "utf-32")):
        return f"{reader} cannot read {decoded.encoding[:6].upper()}; save the file as UTF-8"
    return f"{reader} refuses a byte-order mark; save the file without one" if decoded.mark else None


def utf8_reader_fault(decoded: Decoded, reader: str) -> str | None:
    """The same for a program that decodes UTF-8, and so refuses even a stray byte in a comment."""
    if not decoded.encoding.startswith("utf-8"):
        return f"{reader} reads only UTF-8; save the file in that encoding"
    return byte_reader_fault(decoded, reader)


def _mostly_utf8(data: bytes, encoding: str) -> str | None:
    """The text, if most of it is UTF-8. Only the bytes that are not are read as `encoding`."""
    valid = data.decode("utf-8", "ignore")
    sequences, strays = len(valid) - len(valid.encode("ascii", "ignore")), len(data) - len(valid.encode())
    if sequences < strays:
        return None
    letters = {0xDC00 + byte: bytes([byte]).decode(encoding, "replace") for byte in range(128, 256)}
    return data.decode("utf-8", "surrogateescape").translate(letters)


def _is_binary(text: str) -> bool:
    """A tenth of compressed or random bytes are control codes. Text has hardly any but white space."""
    sample = text[:1024].encode("ascii", "replace")
    return len(sample) - len(sample.translate(None, _CONTROLS)) > max(len(sample) // 20, 4)


def _unmarked_utf16(data: bytes) -> str:
    """Source code is mostly ASCII, so in UTF-16 most of its even or odd bytes are zero."""
    sample = data[:400]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 3 <= len(sample) or min(even, odd) * 20 > len(sample):
        return ""
    return "utf-16-be" if even > odd else "utf-16-le"
