"""Describes what analysis made of a file."""

from abacist.semantics.analysis import definition_of, diagnostics_of, facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import File
from abacist.semantics.symbols import Symbol


def everything(file: File) -> list[tuple[object, ...]]:
    """All that a feature could see, in a form that compares across workspaces."""

    def shown(value: object, type: object) -> str | None:
        return None if value is NO_VALUE else file.language.show(value, type)

    def place(symbol: Symbol) -> tuple[object, ...]:
        definition = definition_of(symbol)
        return symbol.unit.file.path, symbol.unit.start, symbol.key, definition and definition.start

    seen: list[tuple[object, ...]] = [
        (*item._replace(related=()), [(related.place[1:], related.message) for related in item.related])
        for item in diagnostics_of(file)
    ]
    for unit in file.units:
        facts = facts_of(unit)
        seen.append((unit.start, unit.kind, unit.context, unit.text, repr(unit.tree)))
        seen += [
            (*item[:2], str(item.type), shown(item.value, item.type), item.notes, item.inline)
            for item in facts.expressions
        ]
        seen += [(*item[:2], item.row, list(map(str, item.types)), str(item.result)) for item in facts.calls]
        seen += [(*item[:2], place(item.symbol)) for item in facts.references]
        seen += [(place(item.own), place(item.declared)) for item in facts.implementations]
        seen += [item[:4] for item in facts.landmarks]
        seen += [
            (key, item.start, str(item.type), shown(item.value, item.type)) for key, item in facts.definitions.items()
        ]
    return seen
