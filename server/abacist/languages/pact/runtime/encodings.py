"""Values as text and bytes: `show`, `hash`, base64, numerals and principals."""

import base64
import hashlib
import re

from abacist.languages.pact.data.decimals import Fixed
from abacist.languages.pact.data.times import PRECISE_FORMAT, STANDARD_FORMAT, Time, format_time
from abacist.languages.pact.data.values import UNIT_VALUE, ChainValue, ListValue, ObjectValue, Value, is_value, write
from abacist.languages.pact.runtime.faults import decoding_fault, native_fault
from abacist.languages.pact.runtime.keccak import keccak256
from abacist.semantics.constants import Failure, OverBudget, Unsupported, limit_length

MAX_SAFE_INTEGER = 2**53 - 1
_MAX_KECCAK_INPUT = 10_000  # Characters. Our Keccak is slow.
_MAX_NUMERAL = 512
_MAX_NUMERAL_BITS = 16_384  # Writing one takes quadratic time.
_FNV_START = 0xDC36D1615B7400A4
_FNV_PRIME = 16_777_619
_DIGITS = "0123456789abcdef"
_JSON_ESCAPES = str.maketrans(
    {chr(code): f"\\u{code:04x}" for code in range(32)}
    | {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
)


def show(value: Value) -> str:
    """The text of `show` and `format`, which escapes nothing."""
    if isinstance(value, ListValue):
        return f"[{', '.join([show(item) for item in value.items])}]"
    if isinstance(value, ObjectValue):
        return f"{{{','.join([f'{show(key)}: {show(field)}' for key, field in value.fields.items()])}}}"
    if isinstance(value, Time):
        return show(format_time(STANDARD_FORMAT, value))
    if isinstance(value, ChainValue):
        return value.text(show)
    if isinstance(value, Fixed) and value.places:
        return str(value)
    return f'"{value}"' if isinstance(value, str) else write(value)


def hash_value(value: Value) -> str:
    text = value if isinstance(value, str) else _json(value)
    return hash_bytes(_utf8(text))


def hash_bytes(data: bytes) -> str:
    return _to_base64(hashlib.blake2b(data, digest_size=32).digest())


def hash_keccak(chunks: list[str]) -> str:
    """The chunks and the result are in base64url."""
    if sum(map(len, chunks)) > _MAX_KECCAK_INPUT:
        raise OverBudget
    try:
        data = b"".join(map(from_base64, chunks))
    except Failure as failure:
        raise Failure(failure.message, "Keccak256Error") from None
    if any(chunk.endswith("=") for chunk in chunks):
        raise Unsupported("it is not certain whether Pact takes padded base64 here")
    return _to_base64(keccak256(data))


def json_of(data: object) -> str:
    """The JSON text of a value, or of what `ChainValue.json` gives."""
    if isinstance(data, dict):
        return f"{{{','.join([f'{_json(key)}:{json_of(item)}' for key, item in data.items()])}}}"
    if isinstance(data, list | tuple):
        return f"[{','.join([json_of(item) for item in data])}]"
    return _json(data) if is_value(data) else "null"


def _json(value: Value) -> str:
    """The one JSON text that Pact hashes for a value."""
    if isinstance(value, ChainValue):
        return json_of(value.json())
    if isinstance(value, ListValue):
        return f"[{','.join([_json(item) for item in value.items])}]"
    if isinstance(value, ObjectValue):
        return json_of({key: value.fields[key] for key in sorted(value.fields, key=_json_order)})
    if isinstance(value, str):
        return f'"{value.translate(_JSON_ESCAPES)}"'
    if isinstance(value, Fixed):
        return _json_number(value.trimmed()) if abs(value.mantissa) <= MAX_SAFE_INTEGER else f'{{"decimal":"{value}"}}'
    if isinstance(value, Time):
        # Pact writes a time of whole milliseconds without its fraction of a second.
        if value.microseconds % 1000 == 0:
            return f'{{"time":"{format_time(STANDARD_FORMAT, value)}"}}'
        return f'{{"timep":"{format_time(PRECISE_FORMAT, value)}"}}'
    if value is UNIT_VALUE:
        return "null"
    if isinstance(value, bool):
        return write(value)
    return f'{{"int":{value}}}' if abs(value) <= MAX_SAFE_INTEGER else f'{{"int":"{value}"}}'


def _json_order(key: str) -> str:
    """Pact writes keys as an old hash table held them: by the hexadecimal digits of an FNV hash, the lowest first."""
    state = _FNV_START
    for byte in key.encode("utf-16-le", "surrogatepass"):
        state = (state * _FNV_PRIME ^ byte) % 2**64
    return f"{state:016x}"[::-1]


def _json_number(number: Fixed) -> str:
    """A fraction below 0.1, or from ten million up, has an exponent."""
    digits = str(abs(number.mantissa))
    exponent = len(digits) - number.places - 1
    if not number.places or -1 <= exponent < 7:
        return str(number)
    return f"{'-' if number.mantissa < 0 else ''}{digits[0]}.{digits[1:] or 0}e{exponent}"


def _utf8(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:  # Half of a surrogate pair, which no Pact string holds.
        raise Unsupported("the text is not valid Unicode") from None


def encode_base64(text: str) -> str:
    limit_length(len(text) * 4 / 3)
    return _to_base64(_utf8(text))


def decode_base64(text: str) -> str:
    try:
        return from_base64(text).decode()
    except UnicodeDecodeError:
        raise decoding_fault("invalid b64 encoding", "the decoded bytes are not UTF-8 text") from None


def _to_base64(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def from_base64(text: str) -> bytes:
    """Padding is optional, but the spare bits of the last character must be zero."""
    bare = text.rstrip("=")
    if re.fullmatch(r"[-\w]*", bare, re.ASCII) and len(bare) % 4 != 1:
        padded = bare + "=" * (-len(bare) % 4)
        data = base64.urlsafe_b64decode(padded)
        if _to_base64(data) == bare:
            if text not in (bare, padded):
                raise Unsupported("versions of Pact differ on base64 text with wrong padding")
            return data
    raise decoding_fault("invalid b64 encoding", "the text is not base64url")


def write_numeral(base: int, number: int) -> str:
    if number < 0:
        reason = "int-to-str error: cannot show negative integer"
        raise native_fault("int-to-str", reason, "`int-to-str` cannot write a negative number")
    _require_base(base, "int-to-str", "invalid base for base64URL conversion")
    if base == 64:
        return _to_base64(number.to_bytes(max(1, (number.bit_length() + 7) // 8)))
    if number.bit_length() > _MAX_NUMERAL_BITS:
        raise OverBudget
    digits = []
    while number:
        number, digit = divmod(number, base)
        digits.append(_DIGITS[digit])
    return "".join(reversed(digits)) or "0"


def read_numeral(base: int, text: str) -> int:
    _require_base(base, "str-to-int-base", "Base value must be >= 2 and <= 16, or 64")
    if len(text) > _MAX_NUMERAL:
        message = f"`str-to-int` reads at most {_MAX_NUMERAL} characters"
        raise decoding_fault(f"Invalid input, only up to {_MAX_NUMERAL} length supported", message)
    if base == 64:
        return int.from_bytes(from_base64(text))
    if not text or not set(text) <= set(_DIGITS[:base] + _DIGITS[:base].upper()):
        raise decoding_fault(_why_no_numeral(base, text), f"the text is not a run of digits in base {base}")
    return int(text, base)


def _why_no_numeral(base: int, text: str) -> str:
    if not text:
        return "empty text: "
    if not set(text) <= set(_DIGITS + _DIGITS.upper()):
        return "invalid digit: supported digits are 0-9, A-F"
    digit = next(digit for digit in text if int(digit, 16) >= base)
    return f"character '{digit}' is out of range for base {base}: {text}"


def _require_base(base: int, native: str, reason: str) -> None:
    if not (2 <= base <= 16 or base == 64):
        raise native_fault(native, reason, "the base must be from 2 to 16, or 64")


_SYMBOLS = r"A-Za-z%#+\-_&$@<>=^?*!|/~"
_WORD = rf"(?!(?:true|false)(?![{_SYMBOLS}0-9]))[{_SYMBOLS}][{_SYMBOLS}0-9]*+"
_NAME = rf"{_WORD}(?:\.{_WORD}){{0,2}}"
_HASH = r"[-\w]{43}"
_PRINCIPALS = {
    "k:": "[0-9a-fA-F]{64}",
    "w:": f"{_HASH}:{_NAME}",
    "r:": rf"(?>{_WORD}\.{_WORD}|.+)",
    "u:": f"{_NAME}:{_HASH}",
    "m:": rf"{_WORD}(?:\.{_WORD})?:{_NAME}",
    "p:": f"{_HASH}:{_NAME}",
    "c:": _HASH,
}


def principal_kind(text: str) -> str:
    """The prefix of a well-formed principal, or else the empty string."""
    prefix, rest = text[:2], text[2:]
    if prefix not in _PRINCIPALS:
        return ""
    # Names may also have letters from outside ASCII, and spaces in some places.
    has_spaces = re.search(r"\s", rest) and (prefix != "r:" or "." in rest)
    if prefix not in ("k:", "c:") and (has_spaces or not rest.isascii()):
        raise Unsupported("a principal with spaces or with letters outside ASCII is not read")
    return prefix if re.fullmatch(_PRINCIPALS[prefix], rest, re.DOTALL | re.ASCII) else ""
