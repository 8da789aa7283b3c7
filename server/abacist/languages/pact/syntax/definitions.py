"""Reads headers, definitions and top-level forms out of bracketed tokens."""

from collections.abc import Sequence

from abacist.languages.pact.syntax.lexer import DEFINITION_KEYWORDS, KEYWORDS, MEMBER_KEYWORDS, STEP_KEYWORDS
from abacist.languages.pact.syntax.reader import NAMES, STRINGS, Only, Reader, Remark, kind_at
from abacist.syntax.advice import insertion, misspelling
from abacist.syntax.tree import ABSENT, Node
from abacist.text.spans import Span, replacement
from abacist.text.wording import nearest, quoted

CALLABLES = ("defun", "defcap", "defpact")
SCRIPT = "script"  # The kind of top-level expressions.
UNREADABLE = "unreadable"  # The kind of what stands in a module but is no definition.

_NOT_IN_INTERFACES = ("deftable", "implements", "bless")
_NOT_IN_MODELS = (KEYWORDS - {"let", "lambda"}) | {":="}


class Declaration(Node):
    """The root of a unit's tree. Its kind is its keyword, and it has the parts that go with that keyword."""

    __slots__ = (
        "annotations",
        "body",
        "doc",
        "keyword",
        "manager",
        "models",
        "name",
        "parameters",
        "remarks",
        "type",
    )

    def __init__(self, kind: str, start: int, end: int) -> None:
        super().__init__(kind, start, end)
        self.keyword = self.name = self.type = self.parameters = self.doc = ABSENT
        self.annotations: list[Node] = []  # The tokens `@doc`, `@model`, `@managed` and `@event`.
        self.models: list[Node] = []  # The brackets after each `@model`, as the grammar left them.
        self.manager: Sequence[Node] = ()  # The two names after `@managed`.
        # Expressions, steps, fields, a module's governance, a blessed hash, or the hash and the names of a `use`.
        self.body: Sequence[Node] = ()
        self.remarks: Sequence[Remark] = ()


class DefinitionReader(Reader):
    def header(self, node: Node) -> Declaration:
        items = node.children
        tree = self._new_declaration(node)
        place = 2
        if kind_at(items, 1) == "NAME":
            tree.name = items[1]
        else:
            self.expected(f"a name for the {tree.kind}", items, 1, node)
            return tree
        if tree.kind == "module":
            if kind_at(items, 2) not in (*STRINGS, "NAME"):
                self.expected("the keyset or capability that governs the module", items, 2, node)
                return tree
            tree.body, place = [items[2]], 3
        place = self._doc_and_model(tree, items, place, node)
        if place < len(items):
            self._not_a_definition(items[place])
        return tree

    def member(self, forms: Node, in_interface: bool, has_body: bool) -> Declaration:
        items = forms.children
        if not items:
            return Declaration(UNREADABLE, forms.start, forms.end)
        # A definition that has lost its `(` still declares its name.
        node = forms if items[0].kind in DEFINITION_KEYWORDS else items[0]
        keyword = _keyword_of(node)
        if keyword not in MEMBER_KEYWORDS:
            self._not_a_definition(node)
            tree = Declaration(UNREADABLE, node.start, node.end)
            if len(node.children) > 1 and node.children[1].kind == "NAME":
                tree.name = node.children[1]
            return tree
        if in_interface and keyword in _NOT_IN_INTERFACES:
            self.refuse(node.children[0], f"an interface cannot have `{keyword}`")
        tree = self._definition(node, has_body)
        if len(items) > 1:
            self._not_a_definition(items[1])
        return tree

    def top_level(self, forms: Node) -> Declaration:
        items = forms.children
        keyword = _keyword_of(items[0]) if items else ""
        if keyword not in MEMBER_KEYWORDS:
            tree = Declaration(SCRIPT, forms.start, forms.end)
            tree.body = [self.expression(item) for item in items]
            return tree
        word = items[0].children[0]
        if keyword in ("defun", "defconst"):
            self.remark(word, Only.PACT5, f"`{keyword}` belongs inside a module")
        elif keyword != "use":
            self.refuse(word, f"`{keyword}` belongs inside a module")
        return self._definition(items[0], has_body=True)

    def finish(self, tree: Declaration) -> Declaration:
        parts = (tree.keyword, tree.name, tree.type, tree.parameters, tree.doc)
        children = [*filter(None, parts), *tree.annotations, *tree.models, *tree.manager, *tree.body]
        tree.children = sorted(children, key=lambda child: child.start)
        tree.remarks = self.remarks
        return tree

    def _new_declaration(self, node: Node) -> Declaration:
        keyword = node.children[0]
        tree = Declaration(keyword.kind, node.start, node.end)
        tree.keyword = keyword
        return tree

    def _not_a_definition(self, node: Node) -> None:
        word = node.children[0] if node.kind == "parentheses" and node.children else ABSENT
        if near := nearest(word.text, MEMBER_KEYWORDS):
            message = f"expected a definition, found {quoted(word.text)}"
            self.problems.append(misspelling(word, message, near))
        elif node.kind in ("@doc", "@model"):
            advice = "`@doc` and `@model` come before all definitions; a doc string beside `@model` needs `@doc`"
            self.refuse(node, f"`{node.kind}` cannot come here", advice)
        else:
            self.expected("a definition", [node], 0, node)

    def _definition(self, node: Node, has_body: bool) -> Declaration:
        tree, items = self._new_declaration(node), node.children
        kind = tree.kind
        if kind not in DEFINITION_KEYWORDS:
            place = self._directive(tree, items, node)
        elif kind_at(items, 1) != "NAME":
            self.expected("a name", items, 1, node)
            return tree
        elif kind == "defschema":
            tree.name = items[1]
            place = self._fields(tree, items, self._doc_and_model(tree, items, 2, node), node)
        elif kind == "deftable":
            place = self._table(tree, items, node)
        else:
            named, place = self.parameter(items, 1, node)
            tree.name, tree.type = named.children
            if kind in CALLABLES:
                place = self._callable(tree, items, place, node, has_body)
            elif place < len(items):
                tree.body = [self.expression(items[place])]
                place = self._doc_and_model(tree, items, place + 1, node, takes_model=False)
            else:
                self.expected("a value", items, place, node)
        if place < len(items) and not self.problems:
            if kind in CALLABLES:
                self.refuse(items[place], f"a `{kind}` in an interface has no body")
            else:
                self.expected("`)`", items, place, node)
        return tree

    def _directive(self, tree: Declaration, items: Sequence[Node], node: Node) -> int:
        if tree.kind == "bless":
            if kind_at(items, 1) in STRINGS:
                tree.body = [items[1]]
            else:
                self.expected("a hash in quotes", items, 1, node)
            return 2
        wanted = "a module's name" if tree.kind == "use" else "an interface's name"
        tree.name = self.module_name(items, 1, node, wanted)
        place = 2
        if tree.kind == "use":
            if kind_at(items, place) in STRINGS:  # The hash of the module.
                place += 1
            if kind_at(items, place) == "brackets":
                self._imported_names(items[place])
                place += 1
            tree.body = items[2:place]
        return place

    def _imported_names(self, brackets: Node) -> None:
        for place, item in enumerate(brackets.children):
            if item.kind == ",":
                self.refuse(item, "only spaces separate imported names", "", replacement(item, " ", "Remove the `,`"))
            elif item.kind != "NAME":
                self.expected("a name to import", brackets.children, place, brackets)

    def _table(self, tree: Declaration, items: Sequence[Node], node: Node) -> int:
        tree.name, place = items[1], 2
        if kind_at(items, 2) == ":":
            if kind_at(items, 3) != "braces":
                self.expected("`{schema}`", items, 3, node)
                return len(items)
            tree.type, place = self.schema_type(ABSENT, items[3]), 4
        else:
            advice = f"write {quoted(f'(deftable {tree.name.text}:{{schema}})')}"
            self.remark(tree.name, Only.PACT4, "a table needs a schema", advice)
        return self._doc_and_model(tree, items, place, node, takes_model=False)

    def _fields(self, tree: Declaration, items: Sequence[Node], place: int, node: Node) -> int:
        fields = []
        while place < len(items):
            item = items[place]
            if item.kind == "NAME":
                field, place = self.parameter(items, place, node)
                fields.append(field)
                continue
            if item.kind == ",":
                self.refuse(item, "only spaces separate fields", "", replacement(item, "", "Remove the `,`"))
            elif not self.problems:
                self.expected("a field's name", items, place, node)
            place += 1
        tree.body = fields
        return place

    def _callable(self, tree: Declaration, items: Sequence[Node], place: int, node: Node, has_body: bool) -> int:
        if kind_at(items, place) != "parentheses":
            if not self.problems:
                self.expected("the parameters in parentheses", items, place, node)
            return len(items)
        tree.parameters = self.parameters(items[place])
        place = self._doc_and_model(tree, items, place + 1, node)
        if tree.kind == "defcap" and kind_at(items, place) in ("@managed", "@event"):
            place = self._management(tree, items, place, node)
        if not has_body:
            return place
        if place == len(items) and tree.doc and not tree.annotations and tree.kind != "defpact":
            fix = replacement(Span(tree.doc.start, tree.doc.start), '@doc "" ', "Put an empty doc string before it")
            message = "a string that starts a body is its doc string, so this has no body"
            self.refuse(tree.doc, message, "to give the string as the result, put a doc string before it", fix)
        elif tree.kind != "defpact":
            tree.body = self.body(items, place, node)
        elif place == len(items):
            self.expected("a step", items, place, node)
        else:
            tree.body = [self._step(tree, item) for item in items[place:]]
        return len(items)

    def _management(self, tree: Declaration, items: Sequence[Node], place: int, node: Node) -> int:
        tree.annotations.append(items[place])
        if items[place].kind == "@event" or kind_at(items, place + 1) != "NAME":
            return place + 1
        if kind_at(items, place + 2) in NAMES:
            tree.manager = items[place + 1 : place + 3]
            return place + 3
        self.expected("the name of the manager function", items, place + 2, node)
        return place + 2

    def _doc_and_model(
        self, tree: Declaration, items: Sequence[Node], place: int, node: Node, takes_model: bool = True
    ) -> int:
        if kind_at(items, place) in STRINGS:
            doc = tree.doc = self._doc(items[place])
            if not (takes_model and kind_at(items, place + 1) == "@model"):
                return place + 1
            fix = insertion(doc.start, "@doc ", safe=True)
            self.refuse(items[place + 1], "a doc string before `@model` needs `@doc`", "", fix)
            place += 1
        while kind_at(items, place) in ("@doc", "@model"):
            word = items[place]
            if any(earlier.kind == word.kind for earlier in tree.annotations):
                self.refuse(word, f"`{word.kind}` comes only once")
            if word.kind == "@model":
                if not takes_model:
                    self.refuse(word, f"a `{tree.kind}` has no `@model`")
                place = self._model(tree, items, place, node)
                continue
            tree.annotations.append(word)
            place += 1
            if kind_at(items, place) in STRINGS:
                tree.doc = self._doc(items[place])
                place += 1
            else:
                self.expected("a doc string", items, place, node)
        return place

    def _doc(self, token: Node) -> Node:
        if token.kind == "SYMBOL":
            fix = replacement(token, f'"{token.text[1:]}"')
            self.remark(
                token, Only.PACT4, "a doc string takes double quotes", f"write {quoted(fix.edits[0].text)}", fix
            )
        return token

    def _model(self, tree: Declaration, items: Sequence[Node], place: int, node: Node) -> int:
        tree.annotations.append(items[place])
        if kind_at(items, place + 1) != "brackets":
            self.expected("`[` after `@model`", items, place + 1, node)
            return place + 1
        tree.models.append(items[place + 1])
        for token in items[place + 1].walk():
            if token.kind in _NOT_IN_MODELS:
                self.remark(token, Only.PACT4, f"`{token.kind}` cannot come inside `@model`", "remove it")
        return place + 2

    def _step(self, tree: Declaration, node: Node) -> Node:
        """`step` or `step-with-rollback` (keyword, entity, expressions...)."""
        kind, items = _keyword_of(node), node.children
        if kind not in STEP_KEYWORDS:
            return self.expected("`(step ...)` or `(step-with-rollback ...)`", [node], 0, node)
        first, last = 1, len(items)
        if last > 1 and items[1].kind == "@model":
            self.remark(items[1], Only.PACT4, "a step's `@model` comes last", "move it after the step's expressions")
            first = self._model(tree, items, 1, node)
        elif last > 3 and items[-2].kind == "@model":
            self.remark(items[-2], Only.PACT5, "a step's `@model` comes first", "move it before the expressions")
            last -= 2
            self._model(tree, items, last, node)
        parts = [self.expression(item) for item in items[first:last]]
        wanted = 1 if kind == "step" else 2
        if len(parts) < wanted:
            self.expected("a rollback" if parts else "an expression", items[:last], last, node)
        elif len(parts) > wanted + 1:
            self.refuse(parts[wanted], f"`{kind}` has too many expressions", "join them with `let` or `do`")
        entity = parts.pop(0) if len(parts) > wanted else ABSENT
        return Node(kind, node.start, node.end, "", [items[0], entity, *parts])


def _keyword_of(node: Node) -> str:
    return node.children[0].kind if node.kind == "parentheses" and node.children else ""
