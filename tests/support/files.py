"""Opens text as a file, and describes what analysis made of it."""

from abacist.languages import get_language
from abacist.project.evaluation import evaluate
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import definition_of, diagnostics_of, facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.language import Options


def open_text(language, text, dialect=None, path=None):
    return Workspace(lambda *_: Options(dialect)).open(path, get_language(language), text)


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


def everything(file):
    """All that a feature could see, in a form that compares across workspaces."""

    def value(item):
        return None if item.value is NO_VALUE else file.language.show(item.value, item.type)

    def place(symbol):
        definition = definition_of(symbol)
        return symbol.unit.file.path, symbol.unit.start, symbol.key, definition and definition.start

    seen = [
        (*item[:-1], [(related.place[1:], related.message) for related in item.related])
        for item in diagnostics_of(file)
    ]
    for unit in file.units:
        facts = facts_of(unit)
        seen.append((unit.start, unit.kind, unit.context, unit.text, repr(unit.tree)))
        seen += [(*item[:2], str(item.type), value(item), item.notes, item.inline) for item in facts.expressions]
        seen += [(*item[:2], item.row, list(map(str, item.types)), str(item.result)) for item in facts.calls]
        seen += [(*item[:2], place(item.symbol)) for item in facts.references]
        seen += [(key, item.start, str(item.type), value(item)) for key, item in facts.definitions.items()]
    return seen
