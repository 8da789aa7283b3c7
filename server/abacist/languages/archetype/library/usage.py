"""The words of the language that public code uses most, the commonest first. Completion lists them early."""

COMMON_WORDS = (
    "nat entry address if then effect else caller by const bytes string require var called variable list transfer "
    "bool return to true option constant false end with remove otherwise asset the none big_map in map for do done "
    "update record some as function do_require begin add_update match rational metadata put contains int identified "
    "do_fail_if or not add key signature call pack self is tez div duration view getter date int_to_nat emit enum and "
    "self_address blake2b balance initialized event"
)

USUAL_WORDS_AFTER = {
    ":": ("nat address list bool string option map bytes rational int false duration tez date key signature"),
    "}": ("entry effect as asset variable record constant require function initialized getter enum event"),
    ";": "const var return for done transfer end if do_require emit caller",
    ")": "end with record otherwise else then done do_require asset or enum function",
    "{": "return called for var require do_fail_if metadata if match const constant",
    "=": "caller true none false some int_to_nat if key_to_address",
    ".": "remove update add_update contains put add",
    "<": "address bytes string nat key",
    ",": "bytes blake2b balance nat caller",
    "*": "bytes signature string add remove nat",
    "else": "if begin true",
    "(": "caller pack",
    "do": "const begin match do_require",
    ">": "begin entry transfer return",
    "?": "the is",
}
