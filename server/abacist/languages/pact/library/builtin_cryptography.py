"""The natives for hashes, curves and Hyperlane messages."""

from abacist.languages.pact.library.natives import Group

_cryptography = Group("Cryptography")

CRYPTOGRAPHY = (
    _cryptography(
        "hash value",
        "a -> string",
        "The BLAKE2b-256 hash of a value, as base64url: of a string's UTF-8 bytes, or of any other value's JSON.",
        '(length (hash {"order": 7})) ==> 43',
        '(= (hash 7) (hash "7")) ==> false',
    ),
    _cryptography(
        "hash-keccak256 chunks",
        "[string] -> string",
        "The Keccak-256 hash of some bytes, which are given in base64url pieces. The result is base64url too.",
        '(hash-keccak256 [(base64-encode "pact")]) ==> type: string',
        fails="if a piece is not base64url.",
    ),
    _cryptography(
        "hash-poseidon number",
        "integer ... -> integer",
        "The Poseidon hash of one to eight integers.",
        "(hash-poseidon 3 4) ==> type: integer",
    ),
    _cryptography(
        "poseidon-hash-hack-a-chain number",
        "integer ... -> integer",
        "The Poseidon hash of one to eight integers, under its older name.",
        "(poseidon-hash-hack-a-chain 3 4) ==> type: integer",
    ),
    _cryptography(
        "point-add group left right",
        "string object object -> object",
        "Adds two points of the BN254 curve, in the group `g1` or `g2`.",
        '(point-add "g1" {"x": 1, "y": 2} {"x": 0, "y": 0}) ==> type: object',
        fails="if a point is not on the curve.",
    ),
    _cryptography(
        "scalar-mult group point factor",
        "string object integer -> object",
        "Multiplies a point of the BN254 curve, in the group `g1` or `g2`, by an integer.",
        '(scalar-mult "g1" {"x": 1, "y": 2} 5) ==> type: object',
        fails="if the point is not on the curve.",
    ),
    _cryptography(
        "pairing-check left right",
        "[object] [object] -> bool",
        "Whether the pairings of points of `g1` with points of `g2` multiply to one.",
        "(pairing-check [a alpha] [b beta])",
        fails="if a point is not on the curve.",
    ),
    _cryptography(
        "hyperlane-message-id message",
        "object -> string",
        "The identifier of a Hyperlane message.",
        '(hyperlane-message-id (read-msg "message")) ==> type: string',
    ),
    _cryptography(
        "hyperlane-encode-token-message message",
        "object -> string",
        "Packs the `recipient`, `amount` and `chainId` of a Hyperlane token transfer into base64url.",
        '(hyperlane-encode-token-message {"recipient": receiver, "amount": 5, "chainId": "2"})',
    ),
    _cryptography(
        "hyperlane-decode-token-message text",
        "string -> object",
        "Unpacks the `recipient`, `amount` and `chainId` of a Hyperlane token transfer from base64url.",
        '(hyperlane-decode-token-message (read-string "body")) ==> type: object',
    ),
)
