"""The diagnostic codes about a whole file or its settings, in any language."""

from collections.abc import Iterator

from abacist.languages import ENDINGS, get_language
from abacist.semantics import codes
from abacist.semantics.codes import codes_in, error, warning
from abacist.semantics.diagnostics import Code, Group, Severity
from abacist.text.wording import quoted

EMPTY_FILE = warning(
    "empty-file",
    "A file holds nothing but white space.",
    "It is an error in a language that requires a file to hold something.",
)
FILE_ENCODING = warning(
    "file-encoding",
    "The language's own tools would refuse the way that a file is encoded.",
    "Abacist still reads and checks the file. Save it as UTF-8, without a byte-order mark.",
)
INVALID_SETTING = error(
    "invalid-setting",
    "`abacist.toml` has an unknown key or a bad value, or is not TOML.",
    "The command checks nothing until it is mended, and exits with status 2. The editor uses the other settings.",
)
INVALID_SUPPRESSION = warning(
    "invalid-suppression",
    "An `abacist: ignore` comment is malformed or names an unknown code.",
    "Write `abacist: ignore[code]` for a line, or `abacist: ignore-file[code]` for the file.",
)
UNUSED_SUPPRESSION = Code(
    "unused-suppression",
    Severity.HINT,
    "An `abacist: ignore` comment hides nothing.",
    "Editors fade it. Give it the severity `warning` or `error` to have `abacist check` report it.",
    fades=True,
)

SHARED = (*codes.SHARED, *codes_in(globals()))
"""Every code that is not one language's own."""

# These say that a check did not happen, so no setting, comment or baseline hides them.
NOT_CHECKED = frozenset({codes.INTERNAL_ERROR.name, codes.UNREADABLE_FILE.name, INVALID_SETTING.name})


def code_names() -> Iterator[str]:
    """The shared ones first, so that a search imports a language only if it has to."""
    yield from (code.name for code in SHARED)
    for language in ENDINGS:
        yield from (code.name for code in get_language(language).codes)


def adjustable_names() -> Iterator[str]:
    """What a setting or flag may give a severity to: groups and codes."""
    yield from (group.value for group in Group)
    yield from code_names()


def always_an_error(name: str) -> str:
    """The message for an attempt to set the severity of a code in `NOT_CHECKED`."""
    return f"{quoted(name)} is always an error, since it means that a check did not run"
