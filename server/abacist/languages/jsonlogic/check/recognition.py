"""Decides whether a piece of a document is a rule, and whose."""

from collections.abc import Iterator
from typing import cast

from abacist.languages.jsonlogic.check.claims import is_named_as_rule
from abacist.languages.jsonlogic.check.context import Context, compare
from abacist.languages.jsonlogic.hosts.catalog import CHECKS, HOST_SLOTS, HOSTS, SIGNS
from abacist.languages.jsonlogic.hosts.description import HOST_PLACE, PATTERN_SIGN, SIGN, Host, json_of
from abacist.languages.jsonlogic.hosts.outline import PIECE
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.languages.jsonlogic.syntax.document.evidence import Evidence
from abacist.languages.jsonlogic.syntax.document.paths import Steps, unlabelled, written
from abacist.languages.jsonlogic.syntax.document.pieces import Tree
from abacist.languages.jsonlogic.syntax.document.plain_data import PlainData
from abacist.languages.jsonlogic.syntax.document.scanner import RuleContext
from abacist.languages.jsonlogic.syntax.document.shapes import is_foreign
from abacist.languages.jsonlogic.syntax.document.vocabulary import shows_sign
from abacist.languages.jsonlogic.syntax.nodes import members_of, string_of
from abacist.languages.jsonlogic.syntax.source import Mark
from abacist.semantics.codes import LIMIT_EXCEEDED
from abacist.semantics.files import File, Unit
from abacist.semantics.language import Key
from abacist.semantics.queries import query
from abacist.syntax.cutting import Piece
from abacist.syntax.tree import Node

# Namespaces of declared keys.
_RULE_KEY, _RULE_PATH, _RULE_OWNER = "rule key", "rule path", "rule owner"
_ANY_RULE, BROKEN, BRACKET_ERROR = ("file", "rule"), ("file", "broken"), ("file", "bracket error")
_LOST_RULE, UNREAD_YAML = ("file", "lost rule"), ("file", "unread YAML")
_PLAIN_DATA = frozenset(["data", "result", "expected"])  # Beside a rule, as in a test suite.
_HOSTS_WITH_PATTERN_SIGN = [host for host in HOSTS if any(PATTERN_SIGN in signs for signs in host.signs)]


def _sign_key(host: Host, sign: str) -> Key:
    return SIGN, f"{host.name} {sign}" if sign == PATTERN_SIGN else sign


def declared_keys(piece: Piece, tree: Tree) -> Iterator[Key]:
    yield PIECE
    if tree.bracket_error:
        yield from (BROKEN, BRACKET_ERROR)
    if tree.source and any(note.mark is Mark.LOST_RULE for note in tree.source.notes):
        yield _LOST_RULE
    if tree.source and any(problem.code == LIMIT_EXCEEDED.name for problem in tree.source.problems):
        yield UNREAD_YAML
    for member in tree.members:
        path, _, value = member
        for sign in SIGNS.find(path):
            if shows_sign(sign, string_of(value)):
                yield SIGN, sign
        for checks in CHECKS if path else ():
            if declared := checks.declared(path):
                yield declared[0]
            yield from checks.further_keys(member, piece.text)
    if isinstance(piece.context, PlainData):
        yield from ((SIGN, sign) for sign in sorted(piece.context.signs))
    if isinstance(context := piece.context, RuleContext):
        if tree.problems:
            yield BROKEN
        yield from ((HOST_PLACE, slot.host) for slot in HOST_SLOTS.find(context.path))
        yield from (_sign_key(host, PATTERN_SIGN) for host in _HOSTS_WITH_PATTERN_SIGN if host.matches_rule(piece.text))
        if context.evidence is Evidence.STRONG:
            path = unlabelled(context.path)
            yield from (_ANY_RULE, (_RULE_KEY, written(path[-1:])), (_RULE_PATH, written(path)))
            if path and path[-1] not in _PLAIN_DATA:
                yield _RULE_OWNER, written(path[:-1])


# A file's keys change whenever a rule is added or removed. Units ask these queries instead, whose answers seldom
# change, so that they are not all checked again.
@query()
def hosts_of(file: File) -> tuple[Host, ...]:
    return tuple(
        host for host in HOSTS if any(all(file.find(*_sign_key(host, sign)) for sign in signs) for signs in host.signs)
    )


@query()
def first_unit(file: File, key: Key) -> Unit | None:
    return next(iter(file.find(*key)), None)


@query()
def first_rule(file: File) -> Unit | None:
    keys = [_ANY_RULE, *((HOST_PLACE, host.name) for host in hosts_of(file))]
    return min(filter(None, (first_unit(file, key) for key in keys)), key=lambda unit: unit.piece.index, default=None)


def _is_stated(file: File) -> bool:
    return file.options.is_stated or is_named_as_rule(file.path)


def is_rule_key(file: File, key: str) -> bool:
    """Whether a rule stands under this key somewhere in the file."""
    return bool(file.find(_RULE_KEY, written((key,))))


def is_concerned(file: File) -> bool:
    """Whether a file may be given diagnostics at all."""
    return file.options.is_named or _is_stated(file) or has_content(file) or first_unit(file, _LOST_RULE) is not None


def has_content(file: File) -> bool:
    return first_rule(file) is not None or any(host.is_checked_without_rules for host in hosts_of(file))


def is_rule(unit: Unit) -> bool:
    context, tree = unit.context, cast(Tree, unit.tree)
    if not (isinstance(context, RuleContext) and tree.members):
        return False
    hosts = hosts_of(unit.file)
    if host_at(context.path, hosts) or _is_free_rule(unit.file, context, tree.members[0].value):
        return True
    is_hosts_call = any(host.is_checked_without_rules and host.matches_rule(json_of(unit)) for host in hosts)
    return context.evidence is Evidence.WEAK and is_hosts_call


def host_of_rule(unit: Unit) -> Host | None:
    path, _, node = cast(Tree, unit.tree).members[0]
    hosts = hosts_of(unit.file)
    return host_at(path, hosts) or next(iter(hosts), None) or _host_by_pattern(unit, node)


def is_plain_data(file: File, path: Steps) -> bool:
    """Whether a path leads into the data or the result beside a rule."""
    path = unlabelled(path)
    return any(
        step in _PLAIN_DATA and first_unit(file, (_RULE_OWNER, written(path[:depth])))
        for depth, step in enumerate(path)
    )


def _is_free_rule(file: File, context: RuleContext, node: Node) -> bool:
    """Whether something outside any host's places is a rule."""
    path = unlabelled(context.path)
    if is_plain_data(file, path):
        return False
    if context.evidence is Evidence.WEAK:
        if _is_stated(file) and not hosts_of(file):  # A host gives keys such as `condition` a meaning of its own.
            return True
        key = (_RULE_PATH, written(path)) if _is_setting(node) else (_RULE_KEY, written(path[-1:]))
        return first_unit(file, key) is not None
    return context.evidence is Evidence.STRONG


def _is_setting(node: Node) -> bool:
    """Whether it is like `{"tags": ["a"]}`: plain values, under a key that is near no operator."""
    return any(
        is_foreign(name, VOCABULARY)
        and all(item.kind != "object" for item in (member.children[1], *member.children[1].children))
        for name, member in members_of(node).items()
    )


def host_at(path: Steps, hosts: tuple[Host, ...]) -> Host | None:
    """The first of the file's hosts that keeps a rule at this path."""
    names = (slot.host for slot in HOST_SLOTS.find(path) if slot.admits(path))
    return next((host for name in names for host in hosts if host.name == name), None)


def _host_by_pattern(unit: Unit, node: Node) -> Host | None:
    """The host whose pattern is in the rule. None if an engine has that host's operators too, and takes the rule."""
    host = next((host for host in HOSTS if host.matches_rule(json_of(unit))), None)
    if host is None or host.dialect.compiles:
        return host
    return host if compare(node, unit.file, Context()).chosen.reading.refusals else None
