"""Drives the editor features on marked snippets, without the protocol."""

from abacist.ide.actions import quick_fixes, refactorings
from abacist.ide.rename import rename
from abacist.languages import get_language
from abacist.project.configuration import Configuration
from abacist.project.reporting import reported
from abacist.project.workspace import Workspace
from abacist.semantics.language import Options
from abacist.text.spans import Span, apply_edits


def open_text(language, text, dialect=None):
    """As a buffer whose language the user chose."""
    return Workspace(lambda *_: Options(dialect)).open(None, get_language(language), text, is_stated=True)


def open_at_cursor(language, marked):
    return open_text(language, marked.replace("$0", "")), marked.index("$0")


def alone(home, word):
    """The search of a workspace that has one file."""
    return [home]


def open_selection(language, marked):
    """`$0` marks the cursor, or both ends of a selection."""
    file, start = open_at_cursor(language, marked)
    return file, Span(start, marked.rindex("$0") - 2 * (marked.count("$0") - 1))


def bracketed(text, spans):
    """The text with each span between « and »."""
    for start, end in sorted(((span.start, span.end) for span in spans), reverse=True):
        text = f"{text[:start]}«{text[start:end]}»{text[end:]}"
    return text


def unmarked(text):
    return text.replace("«", "").replace("»", "")


class Alone:
    """The sources of a workspace that has one file."""

    def around(self, homes):
        return []

    def may_use(self, source, home):
        return True

    def load(self, source):
        return source.buffer or Workspace().load(source.path, source.language)


def renaming(language, marked, new):
    """The text, the sure edits, and the unsure ones."""
    file, offset = open_at_cursor(language, marked)
    result = rename(file.host, file, offset, new, Alone())
    return file.text, *([edit for edits in found.values() for edit in edits] for found in (result.sure, result.unsure))


def renamed(language, marked, new):
    text, sure, _ = renaming(language, marked, new)
    return apply_edits(text, sure)


def refactored(language, marked):
    file, span = open_selection(language, marked)
    return [apply_edits(file.text, action.edits) for action in refactorings(file, span)]


def faults(file):
    return [item for item in reported(file, Configuration()) if item.severity != "hint"]


def fixed(language, text):
    """For a text with one fault, what each quick fix makes of it."""
    file = open_text(language, text)
    (fault,) = faults(file)
    return [apply_edits(text, action.edits) for action in quick_fixes(file, fault, [fault])]
