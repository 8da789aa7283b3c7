"""Reads expressions and types out of bracketed tokens.

The tree follows Pact 4, which takes more: inside many brackets it reads what it can and drops the rest. Wherever the
dialects part, the reader leaves a remark, and the checker reports it as the file's dialect requires.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from abacist.languages.pact.syntax.lexer import ANNOTATIONS, ESCAPE, KEYWORDS, MEMBER_KEYWORDS, STEP_KEYWORDS
from abacist.syntax.advice import misspelling, not_an_escape, trailing_comma
from abacist.syntax.lexer import splits_number
from abacist.syntax.tree import ABSENT, Node, Problem
from abacist.text.spans import Edit, Fix, Span, Spanned, replacement
from abacist.text.wording import nearest, one_line, quoted

TYPE_NAMES = ("integer", "decimal", "string", "bool", "time", "guard", "keyset", "unit", "list", "object")
STRINGS = ("STRING", "SYMBOL")
NAMES = ("NAME", "QUALIFIED")

# The natives that take a binding, with its place in the call. An object of names there is a binding that lacks `:=`.
_BINDING_PLACES = {"resume": 1, "bind": 2, "with-read": 3, "with-default-read": 4}
_ATOMS = frozenset({"NAME", "INTEGER", "DECIMAL", "STRING", "SYMBOL", "true", "false", "DYNAMIC"})
_PLAIN_SYMBOL = re.compile(r"'[A-Za-z][A-Za-z0-9_-]*")
_FOREIGN_TYPE_NAMES = {
    "int": "integer",
    "boolean": "bool",
    "str": "string",
    "float": "decimal",
    "double": "decimal",
    "timestamp": "time",
    "datetime": "time",
}


class Only(Enum):
    """Which dialect takes a form."""

    PACT4 = auto()
    PACT4_BY_DROPPING = auto()
    PACT5 = auto()


class Remark(NamedTuple):
    start: int
    end: int
    only: Only
    message: str  # What is wrong with the form, to the dialect that refuses it.
    help: str = ""
    fix: Fix | None = None


class Reader:
    """Gives these nodes, besides the tokens that stand for themselves:

    `call` (head, arguments...), `binding` (`pairs`, body...), `let` (keyword, `binders`, body...),
    `lambda` (keyword, `parameters`, body...), `list` (items...), `object` (`pair`...), `unit`, `invalid` (parts...),
    `parameter` (name, type), `binder` (name, type, value), `pair` (key, value or parameter),
    `list_type` (type), `schema_type` (word, name), `module_type` (names...).

    Pact 4 drops some of a `cut_list`, `cut_parameters` or `cut_binder`, and all of a `dropped_pair`,
    `dropped_parameter` or `dropped_binder`.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.problems: list[Problem] = []
        self.remarks: list[Remark] = []
        self._locals: set[str] = set()  # Those read so far. In Pact 4, one may hide a native such as `bind`.

    def refuse(self, at: Spanned, message: str, advice: str = "", fix: Fix | None = None) -> Node:
        self.problems.append(Problem(at.start, at.end, message, advice, fix))
        return Node("invalid", at.start, at.end)

    def remark(self, at: Spanned, only: Only, message: str, advice: str = "", fix: Fix | None = None) -> None:
        self.remarks.append(Remark(at.start, at.end, only, message, advice, fix))

    def drop(self, items: Sequence[Node], message: str, advice: str = "", fix: Fix | None = None) -> None:
        self.remark(Span(items[0].start, items[-1].end), Only.PACT4_BY_DROPPING, message, advice, fix)

    def expected(self, wanted: str, items: Sequence[Node], place: int, outer: Spanned) -> Node:
        """Refuse the item at `place`, or the end of `outer` if there is none."""
        if place >= len(items):
            after = f" after {self.shown(items[-1])}" if items else ""
            return self.refuse(Span(max(outer.end - 1, outer.start), outer.end), f"expected {wanted}{after}")
        item = items[place]
        advice = f"`{item.kind}` is a keyword" if item.kind in KEYWORDS and "name" in wanted else ""
        return self.refuse(_opening(item), f"expected {wanted}, found {self.shown(item)}", advice)

    def shown(self, node: Spanned) -> str:
        return quoted(one_line(self.text[node.start : min(node.end, node.start + 120)]), 30)

    def note_tokens(self, tree: Node) -> None:
        """Remark on the tokens that only Pact 4's lexer takes."""
        for token in tree.walk():
            kind, text = token.kind, token.text
            if kind == "STRING":
                for escape in ESCAPE.finditer(text) if "\\" in text else ():
                    if escape.lastgroup == "legacy":
                        at = Span(token.start + escape.start(), token.start + escape.end())
                        advice = "write the character itself; the escapes are `\\n`, `\\t`, `\\\\`, `\\\"` and `\\'`"
                        self.remark(at, Only.PACT4, not_an_escape(escape[0]), advice)
            elif kind == "SYMBOL" and not _PLAIN_SYMBOL.fullmatch(text):
                message = "a symbol is a letter and then letters, digits, `-` and `_`"
                fix = replacement(token, f'"{text[1:]}"', safe=True)
                self.remark(token, Only.PACT4, message, f"write {quoted(fix.edits[0].text)}", fix)
            elif not text.isascii():
                self.remark(token, Only.PACT4, "a name has only ASCII letters", "rename it")

    def expression(self, node: Node) -> Node:
        kind = node.kind
        if kind in _ATOMS:
            return node
        if kind == "parentheses":
            return self._form(node)
        if kind == "QUALIFIED":
            return node if node.text.count(".") < 3 else self.refuse(node, "a name has at most three parts")
        if kind == "brackets":
            return self._list(node)
        if kind == "braces":
            return self._object(node)
        if kind == ",":
            if splits_number(self.text, node):
                return self.refuse(node, "unexpected `,`", "a number has no `,` in it, and spaces separate arguments")
            space = "" if self.text[node.end : node.end + 1].isspace() else " "
            fix = replacement(node, space, "Remove the `,`", safe=True)
            return self.refuse(node, "unexpected `,`", "only spaces separate arguments", fix)
        if kind in ANNOTATIONS:
            advice = "the order is `@doc` and `@model`, then `@managed` or `@event` in a `defcap`, then the body"
            return self.refuse(node, f"`{kind}` cannot come here", advice)
        advice = f"`{kind}` is a keyword" if kind in KEYWORDS else ""
        if advice and any(problem.help == advice for problem in self.problems):  # It was already taken for a name.
            return Node("invalid", node.start, node.end)
        return self.refuse(node, f"expected an expression, found `{kind}`", advice)

    def body(self, items: Sequence[Node], place: int, outer: Node) -> list[Node]:
        if place >= len(items):
            return [self.expected("a body", items, place, outer)]
        return [self.expression(item) for item in items[place:]]

    def parameters(self, node: Node) -> Node:
        items, place = node.children, 0
        found: list[Node] = []
        while place < len(items):
            item = items[place]
            if item.kind == "NAME":
                parameter, place = self.parameter(items, place, node)
                found.append(parameter)
            elif item.kind == ",":
                self.drop(items[place:], "only spaces separate parameters", "remove the `,`", self._no_commas(items))
                return Node("cut_parameters", node.start, node.end, "", found + self._dropped_parameters(node, place))
            elif item.kind in KEYWORDS:
                self.expected("a parameter's name", items, place, node)
                break
            else:
                message = f"expected a parameter's name, found {self.shown(item)}"
                self.drop(items[place:], message, "write `name`, `name:type` or `name:object{schema}`")
                return Node("cut_parameters", node.start, node.end, "", found + self._dropped_parameters(node, place))
        return Node("parameters", node.start, node.end, "", found)

    def _dropped_parameters(self, node: Node, place: int) -> list[Node]:
        """Those from `place` on. Their faults are not reported, since the list already has one."""
        quiet, items, found = Reader(self.text), node.children, []
        while place < len(items):
            if items[place].kind != "NAME":
                place += 1
                continue
            parameter, place = quiet.parameter(items, place, node)
            name, annotation = parameter.children
            parts = (name, ABSENT if quiet.problems else annotation)
            found.append(Node("dropped_parameter", parameter.start, parameter.end, "", parts))
        return found

    def _no_commas(self, items: Sequence[Node]) -> Fix:
        commas = (item for item in items if item.kind == ",")
        edits = (Edit(comma.start, comma.end, "" if self.text[comma.end].isspace() else " ") for comma in commas)
        return Fix("Remove the `,`", tuple(edits))

    def parameter(self, items: Sequence[Node], place: int, outer: Node) -> tuple[Node, int]:
        """A name with its type, if it has one, and the place after them."""
        name = items[place]
        self._locals.add(name.text)
        if kind_at(items, place + 1) == ":":
            annotation, place = self.type(items, place + 2, outer)
            return Node("parameter", name.start, items[place - 1].end, "", (name, annotation)), place
        return Node("parameter", name.start, name.end, "", (name, ABSENT)), place + 1

    def type(self, items: Sequence[Node], place: int, outer: Node) -> tuple[Node, int]:
        if place >= len(items):
            return self.expected("a type", items, place, outer), place
        item = items[place]
        braces = items[place + 1] if kind_at(items, place + 1) == "braces" else ABSENT
        if item.kind == "brackets":
            return self._list_type(item), place + 1
        if item.kind == "braces":
            written = f"object{self.text[item.start : item.end]}"
            fix = replacement(item, written)
            self.remark(item, Only.PACT4, "a schema alone is not a type", f"write {quoted(written)}", fix)
            return self.schema_type(ABSENT, item), place + 1
        if item.kind == "module" and braces:
            return self._module_type(item, braces), place + 2
        if item.kind not in NAMES:
            wanted = "`module{interface}`" if item.kind == "module" else "a type"
            # Parentheses are the parameters that follow a missing type, so they are left to be read.
            return self.expected(wanted, items, place, outer), place if item.kind == "parentheses" else place + 1
        if braces and item.text in ("object", "table"):
            return self.schema_type(item, braces), place + 2
        if item.text == "table":
            self.remark(item, Only.PACT4, "a table's type needs a schema", "write `table{schema}`")
        elif item.text == "unit":
            self.remark(item, Only.PACT5, "there is no type `unit`")
        elif item.text not in TYPE_NAMES:
            self._refuse_type_name(item)
            if braces and braces.start == item.end:
                return item, place + 2
        return item, place + 1

    def _refuse_type_name(self, name: Node) -> None:
        message = f"{quoted(name.text)} is not a type"
        if near := _FOREIGN_TYPE_NAMES.get(name.text) or nearest(name.text, (*TYPE_NAMES, "table", "module")):
            self.problems.append(misspelling(name, message, near))
        else:
            self.refuse(name, message, f"for a schema, write {quoted(f'object{{{name.text}}}')}")

    def schema_type(self, word: Node, braces: Node) -> Node:
        items = braces.children
        if kind_at(items, 0) not in NAMES:
            return self.expected("a schema's name", items, 0, braces)
        if len(items) > 1:
            self.drop(items[1:], "a type has one schema", "remove the rest")
        return Node("schema_type", (word or braces).start, braces.end, "", (word, items[0]))

    def module_name(self, items: Sequence[Node], place: int, outer: Node, wanted: str) -> Node:
        if kind_at(items, place) in NAMES and items[place].text.count(".") < 2:
            return items[place]
        self.expected(wanted, items, place, outer)
        return ABSENT

    def _list_type(self, node: Node) -> Node:
        items = node.children
        element, place = self.type(items, 0, node)
        rest = items[place:]
        if element.text == "object" and len(rest) == 2 and rest[0].kind == ":":
            schema = self.text[rest[1].start : rest[1].end] if rest[1].kind == "braces" else ""
            fix = replacement(node, f"[object{schema}]")
            self.drop(rest, "no `:` comes after `object`", f"write {quoted(fix.edits[0].text)}", fix)
        elif rest and element.kind != "invalid":
            self.drop(rest, "a list type holds one type", "write `[type]`, or `list` for a list of anything")
        return Node("list_type", node.start, node.end, "", (element,))

    def _module_type(self, word: Node, braces: Node) -> Node:
        items, names = braces.children, []
        for place in range(0, len(items) + 1, 2):
            if not (name := self.module_name(items, place, braces, "an interface's name")):
                break
            names.append(name)
            if place + 1 < len(items) and items[place + 1].kind != ",":
                self.drop(items[place + 1 :], "commas separate the interfaces", "add a `,`", _comma_after(name))
                break
        return Node("module_type", word.start, braces.end, "", names)

    def _form(self, node: Node) -> Node:
        items = node.children
        if not items:
            self.remark(node, Only.PACT5, "there is no unit value `()`")
            return Node("unit", node.start, node.end)
        head = items[0].kind
        if head in KEYWORDS:
            return self._keyword_form(node)
        call_parts: list[Node] = []
        parts = call_parts  # After a binding, the remaining items go into its body instead.
        for place, item in enumerate(items):
            kind = item.kind
            if kind in _ATOMS:
                parts.append(item)
            elif kind == "braces" and place and _is_binding(items, place, self._locals):
                body = [self._pairs(item)]
                parts.append(Node("binding", item.start, items[-1].end, "", body))
                if place == len(items) - 1 and not self.problems:
                    self.refuse(item, "a binding needs a body after it")
                parts = body
            elif kind in (":", ":=") and place:
                self.refuse(item, f"unexpected `{kind}`")
                break
            else:
                parts.append(self.expression(item))
        return Node("call", node.start, node.end, "", call_parts)

    def _keyword_form(self, node: Node) -> Node:
        items = node.children
        keyword = items[0]
        kind = keyword.kind
        if kind in ("let", "let*", "lambda"):
            if kind_at(items, 1) != "parentheses":
                self.expected("the parameters" if kind == "lambda" else "bindings such as `((x 1))`", items, 1, node)
                return Node("invalid", node.start, node.end)
            names = self.parameters(items[1]) if kind == "lambda" else self._binders(items[1])
            node_kind = "lambda" if kind == "lambda" else "let"
            return Node(node_kind, node.start, node.end, "", [keyword, names, *self.body(items, 2, node)])
        if kind in ANNOTATIONS:
            self.refuse(keyword, f"`{kind}` takes no parentheses")
        elif kind in STEP_KEYWORDS:
            self.refuse(keyword, f"`{kind}` belongs directly inside a `defpact`")
        else:
            home = "directly inside a module" if kind in MEMBER_KEYWORDS else "at the top level"
            self.refuse(keyword, f"`{kind}` cannot be part of an expression", f"it belongs {home}")
        return Node("invalid", node.start, node.end)

    def _binders(self, node: Node) -> Node:
        items, binders = node.children, []
        if kind_at(items, 0) != "parentheses":
            if items and items[0].kind == "NAME":
                fix = replacement(node, f"({self.text[node.start : node.end]})", "Add parentheses")
                self.refuse(node, "each binding has parentheses of its own", "write `(let ((x 1)) ...)`", fix)
                return Node("binders", node.start, node.end, "", [self._binder(node, is_lone=True)])
            self.expected("a binding such as `(x 1)`", items, 0, node)
            return Node("binders", node.start, node.end)
        for place, item in enumerate(items):
            if item.kind != "parentheses":
                self.drop(items[place:], f"expected a binding such as `(x 1)`, found {self.shown(item)}")
                binders += self._dropped_binders(items[place:])
                break
            binders.append(self._binder(item))
        return Node("binders", node.start, node.end, "", binders)

    def _dropped_binders(self, items: Sequence[Node]) -> list[Node]:
        """Their faults are not reported, since the list already has one."""
        found = (Reader(self.text)._binder(item) for item in items if item.kind == "parentheses")
        return [Node("dropped_binder", item.start, item.end, "", item.children) for item in found if item.children]

    def _binder(self, node: Node, is_lone: bool = False) -> Node:
        items = node.children
        if kind_at(items, 0) != "NAME":
            return self.expected("a name to bind", items, 0, node)
        parameter, place = self.parameter(items, 0, node)
        if place >= len(items):
            value = Node("invalid", node.end, node.end) if is_lone else self.expected("a value", items, place, node)
        else:
            value = self.expression(items[place])
        kind = "binder"
        if place + 1 < len(items):
            kind = "cut_binder"
            self.drop(items[place + 1 :], "a binding has one value", "remove the rest, or mend the parentheses")
        return Node(kind, node.start, node.end, "", (*parameter.children, value))

    def _list(self, node: Node) -> Node:
        items = node.children
        has_commas = kind_at(items, 1) == ","
        elements: list[Node] = []
        for place in range(0, len(items), 2 if has_commas else 1):
            item = items[place]
            if item.kind in (",", ":", ":=") and place and not has_commas:
                self._drop_after_wrong_separator(items, place)
                return Node("cut_list", node.start, node.end, "", elements)
            if item.kind == "braces" and item.children and item.children[0].kind not in STRINGS:
                self.drop(items[place:], "an object's key is a string or a symbol", 'write `{"key": value}`')
                return Node("cut_list", node.start, node.end, "", elements)
            elements.append(self.expression(item))
            if has_commas and place + 1 < len(items):
                if items[place + 1].kind != ",":
                    self._drop_after_wrong_separator(items, place + 1)
                    return Node("cut_list", node.start, node.end, "", elements)
                if place + 2 == len(items):
                    self.problems.append(trailing_comma(items[-1], self.text))
        return Node("list", node.start, node.end, "", elements)

    def _drop_after_wrong_separator(self, items: Sequence[Node], place: int) -> None:
        item = items[place]
        message = "a list has commas between all of its items, or none"
        if item.kind == ",":
            self.drop(items[place:], message, "remove the `,`", replacement(item, " ", "Remove the `,`"))
        elif item.kind in (":", ":="):
            self.drop(items[place:], f"unexpected `{item.kind}` in a list", "an object is written in braces")
        else:
            self.drop(items[place:], message, "add a `,`", _comma_after(items[place - 1]))

    def _object(self, node: Node) -> Node:
        items, place = node.children, 0
        pairs: list[Node] = []
        while place < len(items):
            key = self._key(items, place, node)
            if not key:
                break
            if kind_at(items, place + 1) != ":":
                if kind_at(items, place + 1) == ":=":
                    advice = "`:=` binds a name, in the argument of a form such as `bind` or `with-read`"
                    self.refuse(
                        items[place + 1], "expected `:`, found `:=`", advice, replacement(items[place + 1], ":")
                    )
                else:
                    self.expected("`:`", items, place + 1, node)
                    pairs.append(Node("pair", key.start, key.end, "", (key, Node("invalid", key.end, key.end))))
                    break
            has_value = place + 2 < len(items)
            value = self.expression(items[place + 2]) if has_value else self.expected("a value", items, place + 2, node)
            pairs.append(Node("pair", key.start, max(value.end, key.end), "", (key, value)))
            place += 3
            if place >= len(items):
                break
            if items[place].kind == ",":
                place += 1
                if place == len(items):
                    self.problems.append(trailing_comma(items[-1], self.text))
            elif value.kind == "invalid":
                break
            elif items[place].kind in STRINGS:
                self.refuse(items[place], "commas separate an object's fields", "add a `,`", _comma_after(value))
            else:
                self.expected("`,` or `}`", items, place, node)
                break
        return Node("object", node.start, node.end, "", pairs)

    def _key(self, items: Sequence[Node], place: int, outer: Node) -> Node:
        key = items[place]
        if key.kind in STRINGS:
            return key
        if key.kind != "NAME":
            self.expected("a string as a key", items, place, outer)
            return ABSENT
        fix = replacement(key, f'"{key.text}"')
        self.refuse(key, "a key is a string or a symbol", f"write {quoted(fix.edits[0].text)}", fix)
        return key

    def _pairs(self, node: Node) -> Node:
        items, place, kind = node.children, 0, "pair"
        pairs: list[Node] = []
        wrong_signs: list[Node] = []
        while place < len(items):
            key = items[place]
            if key.kind not in STRINGS:
                self.remark(key, Only.PACT4, "a binding's key is a string or a symbol", "use `at` for a computed key")
                key = self.expression(key)
            has_sign = kind_at(items, place + 1) == ":=" or _is_wrong_sign(items, place + 1)
            if not has_sign or kind_at(items, place + 2) != "NAME":
                if kind == "pair":
                    words, distance = ("a name to bind", 2) if has_sign else ("`:=`", 1)
                    self.expected(words, items, place + distance, node)
                    pairs.append(Node("pair", key.start, key.end, "", (key, ABSENT)))
                break
            if kind == "pair" and _is_wrong_sign(items, place + 1):
                wrong_signs.append(items[place + 1])
            parameter, place = self.parameter(items, place + 2, node)
            pairs.append(Node(kind, key.start, parameter.end, "", (key, parameter)))
            if kind_at(items, place) == ",":
                place += 1
                if place == len(items) and kind == "pair":
                    self.problems.append(trailing_comma(items[-1], self.text))
            elif place < len(items):
                if kind == "pair":
                    self.drop(items[place:], "commas separate a binding's fields", "add a `,`", _comma_after(parameter))
                kind = "dropped_pair"
        if wrong_signs:
            self._refuse_signs(wrong_signs)
        return Node("pairs", node.start, node.end, "", pairs)

    def _refuse_signs(self, signs: Sequence[Node]) -> None:
        edits = []
        for sign in signs:
            before, after = (("" if self.text[at].isspace() else " ") for at in (sign.start - 1, sign.end))
            edits.append(Edit(sign.start, sign.end, f"{before}:={after}"))
        message, fix = f"expected `:=`, found `{signs[0].text}`", Fix("Write `:=`", tuple(edits))
        self.refuse(signs[0], message, 'write `:=` to bind a name to a field, as in `{"key" := name}`', fix)


def _is_binding(items: Sequence[Node], place: int, locals_: set[str]) -> bool:
    """Whether the braces at this place of a call are a binding, or can only be meant as one."""
    parts = items[place].children
    if kind_at(parts, 1) == ":=":
        return True
    if _BINDING_PLACES.get(items[0].text) != place or items[0].text in locals_ or kind_at(parts, 0) not in STRINGS:
        return False
    return kind_at(parts, 1) != ":" or kind_at(parts, 2) in ("NAME", "")


def _is_wrong_sign(items: Sequence[Node], place: int) -> bool:
    return place < len(items) and items[place].text in (":", "=")


def kind_at(items: Sequence[Node], place: int) -> str:
    """The kind of the item at `place`, or "" past the last one."""
    return items[place].kind if place < len(items) else ""


def _comma_after(node: Node) -> Fix:
    return replacement(Span(node.end, node.end), ",", "Add the `,`")


def _opening(node: Node) -> Span:
    """A token, or the first character of something in brackets, which may be long."""
    return Span(node.start, node.end if node.text else min(node.start + 1, node.end))
