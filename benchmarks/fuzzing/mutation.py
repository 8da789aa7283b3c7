"""Chooses edits. Most keep a program parsing and use its own names, so that they reach the checker."""

import re
from random import Random

from abacist.semantics.analysis import facts_of
from abacist.semantics.files import File, Unit
from abacist.semantics.language import EXPRESSION, Language
from abacist.syntax.tree import Node
from abacist.text.spans import Edit, Span
from benchmarks.fuzzing.constants import MATERIAL, NOISE
from benchmarks.fuzzing.generation import Expressions, Pool, Sentences

_MAX_FRAGMENT = 160


class Mutator:
    def __init__(self, language: Language, random: Random) -> None:
        self._language, self._random = language, random
        self._fragments = Pool(random)  # By the kind of their token or node.
        self._sentences = Sentences(language, random, self._fragments)
        self._builtins = sorted(language.table(None).names())
        self._learn_tokens(" ".join(MATERIAL[language.id].constants))

    def learn(self, file: File) -> None:
        """Keep parts of a program, to graft them into others."""
        for unit in file.units:
            self._learn_tokens(unit.text)
            self._fragments.add("", unit.text[: 2 * _MAX_FRAGMENT])
            for node in unit.tree.walk():
                if node.children and node.end - node.start < _MAX_FRAGMENT:
                    self._fragments.add(f"node {node.kind}", unit.text[node.start : node.end])

    def edit(self, file: File, expressions: Expressions) -> Edit:
        random = self._random
        [unit] = random.choices(file.units, [len(unit.text) + 1 for unit in file.units])
        names = [item.name for other in file.units for item in facts_of(other).definitions.values()]
        names += file.options.variables
        chance = random.random()
        if chance < 0.25 and (found := facts_of(unit).expressions):
            old = random.choice(found)
            new = expressions.make(names) if random.random() < 0.5 else expressions.operand(str(old.type), names)
            edit = Edit(old.start, old.end, new)
        elif chance < 0.45 and (nodes := [node for node in unit.tree.walk() if node.children]):
            edit = self._graft(unit, random.choice(nodes), names)
        elif chance < 0.8 and (tokens := self._language.parser.lex(unit.text).tokens):
            token = random.choice(tokens)
            edit = self._regrow(unit, token, names) if chance < 0.55 else self._respell(unit, token, tokens, names)
        else:
            return self._move(file, unit) if chance < 0.9 else self._slip(file.text)
        return Edit(unit.start + edit.start, unit.start + edit.end, edit.text)

    def _learn_tokens(self, text: str) -> None:
        for token in self._language.parser.lex(text).tokens:
            if token.text != token.kind or not token.text.isalpha():
                self._fragments.add(token.kind, token.text)

    def _graft(self, unit: Unit, node: Node, names: list[str]) -> Edit:
        random, text = self._random, unit.text
        children = [child for child in node.children if child] or [node]
        one, other = random.choice(children), random.choice(children)
        match random.randrange(6):
            case 0:  # A child goes, with its separator.
                return Edit(*self._with_separator(one, children), "")
            case 1:
                span = self._with_separator(one, children)
                return Edit(span.start, span.start, text[span.start : span.end])
            case 2:
                return Edit(one.start, one.end, text[other.start : other.end])
        fragment = self._fragments.pick(f"node {node.kind}") or ""
        for token in reversed(self._language.parser.lex(fragment).tokens):
            if token.kind == "NAME" and names and token.text not in self._builtins and random.random() < 0.7:
                fragment = fragment[: token.start] + random.choice(names) + fragment[token.end :]
        return Edit(node.start, node.end, fragment)

    @staticmethod
    def _with_separator(child: Node, children: list[Node]) -> Span:
        place = children.index(child)
        if place + 1 < len(children) and children[place + 1].start >= child.end:
            return Span(child.start, children[place + 1].start)
        return Span(min(children[place - 1].end, child.start), child.end)

    def _regrow(self, unit: Unit, token: Node, names: list[str]) -> Edit:
        """The rest of a declaration, from the grammar."""
        starts = self._language.parser.tables.starts
        start = unit.kind if unit.kind in starts else next(iter(starts))
        keeps = token.start if self._random.random() < 0.8 else 0
        ending = self._sentences.ending(unit.text[:keeps], start, names)
        return Edit(keeps, len(unit.text), ending if unit.kind == EXPRESSION else f"{ending}\n")

    def _respell(self, unit: Unit, token: Node, tokens: list[Node], names: list[str]) -> Edit:
        random = self._random
        if random.random() < 0.7:
            token = random.choice([other for other in tokens if other.kind != other.text] or tokens)
        if token.kind == token.text:
            starts = self._language.parser.tables.starts
            fitting = self._language.expected(unit.piece, token.start) if unit.kind in starts else []
            literals = self._language.parser.tables.literals
            choices = [kind for kind in fitting if kind in literals] or literals
        elif token.kind == "NAME" or (token.kind == "STRING" and unit.text.startswith(":", token.end)):
            choices = random.choice([names, names, [], self._builtins])
            choices = [f'"{random.choice(choices)}"'] if choices and token.kind == "STRING" else choices
        else:
            choices = random.choice([[], MATERIAL[self._language.id].constants])
        new = random.choice(choices) if choices else self._fragments.pick(token.kind) or ""
        return Edit(token.start, token.end, new)

    def _move(self, file: File, unit: Unit) -> Edit:
        """A declaration comes or goes."""
        if self._random.random() < 0.4:
            return Edit(unit.start, unit.start + len(unit.text), "")
        start = self._random.choice([len(file.text), *(other.start for other in file.units)])
        return Edit(start, start, self._random.choice([unit.text, self._fragments.pick("") or ""]))

    def _slip(self, text: str) -> Edit:
        random = self._random
        edges = [match.start() for match in re.finditer(r"\b|^|$", text, re.MULTILINE)]
        start = random.choice(edges) if random.random() < 0.5 else random.randint(0, len(text))
        return Edit(start, min(start + random.choice((0, 0, 0, 1, 1, 30, len(text))), len(text)), random.choice(NOISE))
