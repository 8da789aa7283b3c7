"""The words of the language that public code uses most, the commonest first. Completion lists them early."""

COMMON_WORDS = (
    "int public iterate return @construct formula table string true double if where record bool as assert @who maybe "
    "principal order let @maybe message by function false size @no_one map readonly transition auto procedure channel "
    "list get getOrDefaultTo private long sum bubble @web @connected policy complex desc index in use_policy limit "
    "asc delete where_as foreach @step method else @blocked shuffle @lambda test for @pump into put @viewer require "
    "grid reduce on"
)

USUAL_WORDS_AFTER = {
    ";": (
        "public @construct int assert if double let record return auto string bubble procedure index transition message"
    ),
    "}": (
        "table public record if function message channel @web int procedure return @connected else @construct test into"
    ),
    "{": ("return int public if table maybe assert string transition private let map for create grid str"),
    "public": "formula int string double bool principal maybe long complex",
    ".": "size getOrDefaultTo sum delete fetch await reverse",
    "=": "iterate true @maybe @no_one @who false @context",
    "(": "iterate int principal @lambda @who true @blocked",
    "<": "int string double bool",
    ">": "int double list",
    "return": "true @who",
    ":": "true @maybe",
    ",": "int bool",
    "@web": "get put",
    ")": "as where",
}
