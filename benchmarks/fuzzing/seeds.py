"""Cuts small programs out of seed files, since a small input finds as much as a large one and costs far less."""

import json
import re
from random import Random
from typing import NamedTuple

from abacist.project.workspace import Workspace
from abacist.semantics.language import Language
from abacist.text.spans import Edit, apply_edits

WORD = re.compile(r"[A-Za-z][\w-]*")

_SIZE = 260  # In characters.


class _Declaration(NamedTuple):
    text: str
    names: frozenset[str]
    frame: tuple[int, ...]  # The places of the pieces that open and close what it stands in.


class Seeds:
    def __init__(self, language: Language, texts: list[str], random: Random) -> None:
        self._language, self._texts, self._random = language, texts, random
        self._declarations: dict[int, list[_Declaration]] = {}

    def window(self) -> str:
        number = self._random.randrange(len(self._texts))
        text = self._texts[number]
        if len(text) <= _SIZE:
            return text
        try:
            return json.dumps(self._pruned(json.loads(text), _SIZE), ensure_ascii=False)
        except ValueError:
            if number not in self._declarations:
                self._declarations[number] = self._cut(text)
            return self._related(self._declarations[number])

    def _related(self, declarations: list[_Declaration]) -> str:
        """One declaration, with some that it uses."""
        places = range(len(declarations))
        # Long declarations get their turn, but less often.
        [focus] = self._random.choices(places, [min(1, _SIZE / (len(item.text) + 1)) ** 2 for item in declarations])
        words = set(WORD.findall(declarations[focus].text))
        used = [place for place in places if declarations[place].names & words]
        self._random.shuffle(used)
        chosen, size = {focus}, len(declarations[focus].text)
        for place in (0, *used, *places[focus + 1 : focus + 3]):
            if place not in chosen and size + len(declarations[place].text) <= _SIZE:
                chosen.add(place)
                size += len(declarations[place].text)
        chosen.update(*(declarations[place].frame for place in chosen))
        return "".join(declarations[place].text for place in sorted(chosen))[: 4 * _SIZE]

    def _cut(self, text: str) -> list[_Declaration]:
        units = Workspace().open(None, self._language, text).units
        # The scanner's state changes where something like a module opens or closes.
        states = [None, *(unit.piece.state for unit in units)]
        edges = [place for place in range(len(units)) if states[place] != states[place + 1]]
        frames = {
            place: (opener, closer)
            for opener, closer in zip(edges[::2], edges[1::2], strict=False)
            for place in range(opener, closer + 1)
        }
        declarations = []
        for place, unit in enumerate(units):
            bare = apply_edits(unit.text, [Edit(*comment, "") for comment in unit.parse.comments])
            bare = re.sub(r'"[^"\\\n]{40,}"', '"text"', re.sub(r"\n\s*\n", "\n", re.sub(" {3,}", "  ", bare)))
            declarations.append(_Declaration(bare, frozenset(name for _, name in unit.keys), frames.get(place, ())))
        return declarations

    def _pruned(self, value: object, size: int) -> object:
        """JSON data with some of its parts left out."""
        if isinstance(value, str):
            return value[:40]
        if not isinstance(value, dict | list):
            return value
        items = list(value.items() if isinstance(value, dict) else enumerate(value))
        kept = {}
        for key, item in self._random.sample(items, len(items)):
            if size > 0 or len(items) <= 2:
                kept[key] = self._pruned(item, size * 2 // 3 if len(items) > 1 else size)
                size -= len(json.dumps([key, kept[key]]))
        pairs = [(key, kept[key]) for key, _ in items if key in kept]
        return dict(pairs) if isinstance(value, dict) else [item for _, item in pairs]
