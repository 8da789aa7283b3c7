"""Makes text from a language's own grammar and table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from random import Random

from abacist.project.evaluation import evaluate
from abacist.semantics.analysis import facts_of
from abacist.semantics.language import Language, Options
from abacist.semantics.table import Entry, Form, Kind
from abacist.syntax.automaton import Automaton
from abacist.syntax.tables import END
from benchmarks.fuzzing.constants import MATERIAL

_POOL_SIZE = 150
_MAX_OPERAND = 70  # In characters. A longer expression is not built on.


class Pool:
    """Texts by kind. Once a kind is full, a new text takes the place of an old one."""

    def __init__(self, random: Random) -> None:
        self._random = random
        self._texts: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, kind: str, text: str) -> None:
        texts = self._texts[kind]
        if len(texts) < _POOL_SIZE:
            texts.append(text)
        else:
            texts[self._random.randrange(_POOL_SIZE)] = text

    def pick(self, kind: str) -> str | None:
        texts = self._texts.get(kind)
        return self._random.choice(texts) if texts else None


class Sentences:
    """Random walks through the parser's tables."""

    def __init__(self, language: Language, random: Random, spellings: Pool) -> None:
        self._parser, self._random, self._spellings = language.parser, random, spellings
        tables = self._parser.tables
        self._literals = frozenset(tables.literals)
        tokens = self._literals | set(tables.declared)
        # Names and constants are few kinds among many keywords, but they are most of a program.
        self._choices = [
            [kind for kind in sorted(tokens.intersection(row)) for _ in range(self._weight(kind))]
            for row in tables.actions
        ]

    def ending(self, before: str, start: str, names: Sequence[str]) -> str:
        """Text that makes `before` a whole sentence of the rule `start`, with `names` for its names."""
        automaton = Automaton(self._parser.tables, start, {})
        stack = automaton.start
        for token in self._parser.lex(before).tokens:
            stack = automaton.feed(stack, token.kind) or stack
        kinds = []
        for _ in range(self._random.choice((2, 6, 20, 40))):
            if choices := self._choices[stack.state]:
                kind = self._random.choice(choices)
                if self._spelling(kind, names) and (after := automaton.feed(stack, kind)):
                    stack = after
                    kinds.append(kind)
        kinds += [kind for kind in automaton.completion(stack) if kind != END]
        return " ".join(self._spelling(kind, names) or "x" for kind in kinds)

    def _weight(self, kind: str) -> int:
        return 12 if kind == "NAME" else 4 if kind in ")]};," else 1 if kind in self._literals else 2

    def _spelling(self, kind: str, names: Sequence[str]) -> str | None:
        if kind in self._literals:
            return kind
        return self._random.choice(names) if kind == "NAME" and names else self._spellings.pick(kind)


class Expressions:
    """Uses of a table's entries. Those that turn out well typed become operands, so that most are nearly right."""

    def __init__(self, language: Language, options: Options, random: Random, constants: Sequence[str] = ()) -> None:
        material = MATERIAL[language.id]
        self._random = random
        self._forms = material.forms
        self._atoms = [*(constants or material.constants), *options.variables]
        self._atoms_of: defaultdict[str, list[str]] = defaultdict(list)
        self._learnt = Pool(random)
        table = language.table(options.dialect)
        self._entries = [entry for entry in table if entry.kind not in (Kind.KEYWORD, Kind.TYPE) and not entry.syntax]
        self._operators = [entry for entry in self._entries if entry.kind is Kind.OPERATOR] or self._entries
        self._is_infix = any(entry.form is Form.INFIX for entry in self._entries)
        for atom in self._atoms:
            self._atoms_of[str(evaluate(language, atom, options).type)].append(atom)
        # Each example, with the places and types of its parts.
        self._examples: list[tuple[str, list[tuple[int, int, str]]]] = []
        for code in [example.code for entry in table for example in entry.examples if example.shows]:
            result = evaluate(language, code, options)
            parts = [(*item[:2], str(item.type)) for item in facts_of(result.file.units[0]).expressions]
            if parts and not result.error:
                self._examples.append((code, parts))
                self.learn(code, result.type)

    def learn(self, text: str, type: object) -> None:
        if len(text) <= _MAX_OPERAND:
            for kind in (str(type), ""):
                self._learnt.add(kind, f"({text})" if self._is_infix and " " in text else text)

    def make(self, names: Sequence[str] = ()) -> str:
        random, chance = self._random, self._random.random()
        if chance < 0.25 and self._examples:
            code, parts = random.choice(self._examples)
            start, end, type = random.choice(parts)
            return code[:start] + self.operand(type, names) + code[end:]
        if chance < 0.4:
            first, *rest = random.choice(self._forms).split("□")
            return first + "".join(self.operand("", names) + text for text in rest)
        return self._use(random.choice(self._operators if chance < 0.7 else self._entries), names)

    def operand(self, type: str, names: Sequence[str] = ()) -> str:
        random = self._random
        if names and random.random() < 0.4:
            return random.choice(names)
        type = type if random.random() < 0.85 else ""
        if random.random() < 0.35 and (learnt := self._learnt.pick(type)):
            # Without its parentheses, it tries the precedence of operators.
            return learnt[1:-1] if self._is_infix and learnt[0] == "(" and random.random() < 0.2 else learnt
        if type in self._atoms_of:
            return random.choice(self._atoms_of[type])
        return (type and self._learnt.pick(type)) or random.choice(self._atoms)

    def _use(self, entry: Entry, names: Sequence[str]) -> str:
        random = self._random
        types = list(random.choice(entry.rows).operands) if entry.rows else []
        if random.random() < (0.5 if entry.form is Form.OBJECT or not types else 0.04):
            types = [*types, *[""] * 5][: random.choice((0, 1, 1, 2, 2, 2, 3, 3, 4, 5))]
        operands = [self.operand(type, names) for type in types]
        if entry.form is Form.OBJECT and len(operands) == 1 and random.random() < 0.5:
            return f'{{"{entry.name}": {operands[0]}}}'
        return entry.written(operands)


def variables_of(language: Language, random: Random) -> Mapping[str, str]:
    """Each costs time on every expression, so a run takes a few."""
    variables = MATERIAL[language.id].variables
    return dict(random.sample(sorted(variables.items()), min(len(variables), 3)))
