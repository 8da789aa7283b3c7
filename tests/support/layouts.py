"""Programs that parse, and other layouts of them."""

from functools import cache
from pathlib import Path

from abacist.languages import get_language, language_of
from abacist.semantics.analysis import diagnostics_of
from tests.support.files import open_text
from tests.support.spec import cases

EXAMPLES = Path(__file__).parent.parent.parent / "examples"
LANGUAGES = ["pact", "archetype", "adama"]
ABOUT_LAYOUT = {"misleading-indentation", "empty-branch"}


@cache
def programs(language):
    """The examples and spec snippets that have no syntax error."""
    snippets = [snippet for case in cases() for snippet in case.snippets if "eval" not in snippet.options]
    texts = [path.read_text("utf-8") for path in sorted(EXAMPLES.rglob("*")) if language_of(path) == language]
    texts += [snippet.text for snippet in snippets if snippet.language == language]
    return [text for text in texts if not any(unit.broken for unit in open_text(language, text).units)]


def words(language, text):
    """The spans of the tokens and comments, in order."""
    lexed = get_language(language).parser.lex(text)
    return sorted((item.start, item.end) for item in [*lexed.tokens, *lexed.comments])


def with_gaps(language, text, change):
    """The text, with the white space before each token and comment passed through `change`."""
    parts, position = [], 0
    for start, end in words(language, text):
        parts += [change(text[position:start]), text[start:end]]
        position = end
    return "".join(parts) + text[position:]


def unindented(language, text):
    return with_gaps(language, text, lambda gap: gap.rstrip(" \t") if "\n" in gap else gap).lstrip(" \t")


def findings(language, text):
    """Each diagnostic's code, and its place as a count of the characters that are not white space."""
    return [
        (item.code.name, len("".join(text[: item.start].split()))) for item in diagnostics_of(open_text(language, text))
    ]
