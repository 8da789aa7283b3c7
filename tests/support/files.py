"""Opens text as a file, and evaluates expressions."""

from abacist.languages import get_language
from abacist.project.evaluation import evaluate
from abacist.project.workspace import Workspace
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.language import Options


def open_text(language, text, dialect=None, path=None, enabled_codes=frozenset()):
    options = Options(dialect, enabled_codes=enabled_codes)
    return Workspace(lambda *_: options).open(path, get_language(language), text)


def open_at_cursor(language, marked, **options):
    """`$0` marks the cursor."""
    return open_text(language, marked.replace("$0", ""), **options), marked.index("$0")


def outcome(language, code, shows, dialect=None, variables=(), data=NO_VALUE):
    """What `code` evaluates to, in the same form as `shows`: a value, `type: T`, `fails: NAME` or `error: KIND`."""
    result = evaluate(get_language(language), code, Options(dialect, variables=dict(variables), data=data))
    if result.error == "runtime":
        return "fails" if shows == "fails" else f"fails: {result.failure or result.message}"
    if result.error:
        return f"error: {result.error}" if shows.startswith("error") else f"error: {result.message}"
    if result.text is None or shows.startswith("type: "):
        return f"type: {result.type}"
    return f"{result.text} : {result.type}" if shows.startswith(f"{result.text} : ") else result.text
