"""The description of a kind of document that holds rules."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from abacist.languages.jsonlogic.data.json_schema import Shape
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.library.dialect import Dialect
from abacist.languages.jsonlogic.library.operators import Operator
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.syntax.document.paths import Steps, matches, pattern_steps
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.symbols import Candidate, Symbol, SymbolKind

HOST_PLACE = "host place"  # The namespace in which each rule at a host's place declares the host's name.
SIGN = "sign"  # The namespace in which a member declares the signs that it shows.
PATTERN_SIGN = "<rule pattern>"


class HostChecks:
    """What a host's documents declare, what refers to that, and what it asks of a rule. By default, nothing."""

    def keeps(self, path: Steps) -> bool:
        """Whether `check_members` needs this member, which stands outside the rules."""
        return False

    def declared(self, path: Steps) -> tuple[Key, SymbolKind] | None:
        """What the key at the end of this path declares."""
        return None

    def further_keys(self, member: Member, text: str) -> Iterable[Key]:
        """Other keys by which the checks find the member's unit, whose text is given."""
        return ()

    def data_schema(self, file: File) -> Value:
        """A JSON Schema of the data, made from the document. None if the document does not describe it."""
        return None

    def check_members(self, reporter: Reporter, tree: Tree) -> None:
        """Check the text between two rules."""

    def check_rule(self, reporter: Reporter, member: Member, reading: Reading) -> None:
        """Check the references inside a rule, and whatever else the host asks of one."""


@dataclass(frozen=True, eq=False)
class Host:
    """Paths are written as `document.paths.pattern_steps` reads them."""

    name: str
    engine: Dialect  # The dialect that its own is made from.
    dialect: Dialect
    # A file is this host's if it has every sign of one group: a path, or `path=text` for a string that holds the text.
    # PATTERN_SIGN is the sign that some rule has the host's `rule_pattern`.
    signs: tuple[tuple[str, ...], ...]
    words: tuple[str, ...] = ()  # Such a file has one of these in its text, even if no rule in it reads data.
    wrapper_words: tuple[str, ...] = ()  # An object with one of these in its text holds rules, and is not one itself.
    places: tuple[str, ...] = ()  # Any object here is a rule.
    common_places: tuple[str, ...] = ()  # As `places`, but other documents use these keys for things that hold rules.
    naming_keys: tuple[tuple[str, str], ...] = ()  # The key of an array, and the key that names each of its items.
    operators: tuple[Operator, ...] = ()  # What it adds to whichever dialect the user states.
    rule_pattern: str = ""  # A regular expression. A rule in which it is found is this host's, wherever it stands.
    wrapper: str = ""  # If the object at a place has this key, the rule is under it.
    is_checked_without_rules: bool = False  # Its files are of no use but to it, so their syntax and names matter.
    gives_null: bool = False  # Null is a proper result, so an `if` needs no else.
    schema_owner: str = ""  # What messages call a document that `checks.data_schema` reads.
    takes_own_operators: bool = True  # An application can add operators to its engine.
    second_engine: Dialect | None = None  # It runs the same rules. Its values are shown where they differ.
    supplied_data: Shape | None = None  # What the host adds to the application's data.
    usual_paths: tuple[str, ...] = ()  # What its rules most often read. Completion offers these without any sample.
    checks: HostChecks = HostChecks()  # noqa: RUF009

    def keeps_rule_at(self, path: Steps) -> bool:
        return any(matches(pattern_steps(place), path) for place in self.places)

    def matches_rule(self, rule: str) -> bool:
        return bool(self.rule_pattern and re.search(self.rule_pattern, rule))


def json_of(unit: Unit) -> str:
    """A unit's text. For YAML, the JSON that it stands for."""
    tree = unit.tree
    return tree.json if isinstance(tree, Tree) else unit.text


def symbol_key(key: Key) -> str:
    return repr(key)


def find_symbol(file: File, namespace: Hashable, name: str) -> Symbol | None:
    units = file.find(namespace, name)
    return Symbol(units[0], symbol_key((namespace, name))) if units else None


def candidates_in(file: File, namespace: Hashable, prefix: str = "") -> Iterable[Candidate]:
    return [Candidate(prefix + name, find_symbol(file, namespace, name)) for name in sorted(file.names(namespace))]
