"""The functions that other languages have, and what to write for each in Pact."""

FOREIGN_FUNCTIONS = {
    **dict.fromkeys(("assert", "require"), 'write `(enforce condition "message")`'),
    **dict.fromkeys(("fail", "throw", "revert"), 'write `(enforce false "message")`'),
    **dict.fromkeys(("len", "size", "count"), "write `(length value)`"),
    **dict.fromkeys(("get", "nth"), "write `(at key object)` or `(at index list)`"),
    **dict.fromkeys(("to-string", "str"), 'write `(format "{}" [value])`'),
    "pow": "write `(^ base exponent)`",
    "min": "write `(if (< a b) a b)`",
    "max": "write `(if (> a b) a b)`",
    "reduce": "write `(fold function start list)`",
    "now": 'write `(at "block-time" (chain-data))`',
}
