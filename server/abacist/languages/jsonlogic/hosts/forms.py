"""form.io's forms and Strapi's content types. Their components and attributes are the schema of their rules' data."""

from collections.abc import Iterator

from abacist.languages.jsonlogic import codes as own
from abacist.languages.jsonlogic.data.json_schema import ORIGIN, Pointer
from abacist.languages.jsonlogic.data.values import Value
from abacist.languages.jsonlogic.hosts.description import Host, HostChecks
from abacist.languages.jsonlogic.hosts.outline import Part, outline_of
from abacist.languages.jsonlogic.hosts.reporter import Reporter
from abacist.languages.jsonlogic.library.ecmascript import to_text
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS
from abacist.languages.jsonlogic.library.operators import Term, opaque
from abacist.languages.jsonlogic.library.reading import Reading
from abacist.languages.jsonlogic.library.shared import results_of
from abacist.languages.jsonlogic.library.traits import Trait
from abacist.languages.jsonlogic.syntax.document.pieces import Member
from abacist.languages.jsonlogic.syntax.nodes import inside, string_of
from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.text.spans import Span, replacement
from abacist.text.wording import quoted

Schema = dict[str, Value]

_MORE_PROPERTIES: Schema = {"patternProperties": {"": {}}}  # It has further properties, whose names are not known.
_NO_MORE_PROPERTIES: Schema = {"additionalProperties": False}


def _by_word(words_by_type: dict[str, str]) -> dict[str, str]:
    return {word: type_ for type_, words in words_by_type.items() for word in words.split()}


_COMPONENT_TYPES = _by_word(
    {"string": "textfield email url password phoneNumber", "number": "number currency", "boolean": "checkbox"}
)
_LAYOUT_KEYS = ("components", "columns", "rows")
# Every key of a form whose plain value is read here. Most of a form's text is under other keys.
_READ_WORDS = "components key type name label value dataSrc dataType inputType multiple allowMultipleMasks"
_READ_KEYS = frozenset(_READ_WORDS.split())
# What form.io gives a rule besides `data` and `row`.
_SUPPLIED = (
    "input value form submission component components instance self rowIndex path paths parent scope config options "
    "token user util utils moment _ t flags valid result show index"
)
_ATTRIBUTE_TYPES = _by_word(
    {"string": "string text richtext email password uid", "number": "integer float decimal", "boolean": "boolean"}
)
_BUILT_IN_FIELDS = (
    "id documentId locale localizations status createdAt updatedAt publishedAt createdBy updatedBy __component "
    "__temp_key__"
)


def _forms(part: Part, pointer: Pointer) -> Iterator[tuple[Part, Pointer]]:
    """The outermost objects that are forms or components."""
    members = part.members
    if "components" in members or ("key" in members and "type" in members):
        yield part, pointer
    else:
        for step, child in part.steps():
            yield from _forms(child, (*pointer, step))


def _is_whole_form(form: Part) -> bool:
    return "key" not in form.members and form.scalar("type") in (None, "form", "resource")


def _components(part: Part, pointer: Pointer) -> Iterator[tuple[Part, Pointer]]:
    """A component, and all those inside it at any depth."""
    if isinstance(part.scalar("key"), str):
        yield part, pointer
    for step, child in part.steps():
        if isinstance(step, int) or step in _LAYOUT_KEYS:
            yield from _components(child, (*pointer, step))


def _options(holder: Part | None) -> dict[str, Value]:
    """The values that a component offers, by their text. Nothing unless all are plain."""
    listed = holder.members.get("values") if holder else None
    values = [option.scalar("value") for option in listed.items] if listed else []
    return {} if None in values else {to_text(value): value for value in values if value != ""}


def _value_schema(component: Part) -> Schema:
    kind = component.scalar("type")
    if kind == "select":
        is_listed = component.scalar("dataSrc") in (None, "values") and component.scalar("dataType") != "object"
        options = _options(component.members.get("data")) if is_listed else {}
    else:
        options = _options(component) if component.scalar("dataSrc") in (None, "values") else {}
    if kind == "selectboxes":
        boxes = {name: {"type": "boolean"} for name in options}
        return {"type": "object", "properties": boxes} | (_NO_MORE_PROPERTIES if boxes else _MORE_PROPERTIES)
    if kind in ("radio", "select") and options:
        return {"enum": [*options, *_converted(options)]}
    if kind in ("datagrid", "editgrid"):
        return {"type": "array"}
    is_plain = component.scalar("inputType") != "radio" and not component.scalar("allowMultipleMasks")
    return {"type": _COMPONENT_TYPES[kind]} if kind in _COMPONENT_TYPES and is_plain else {}


def _converted(options: dict[str, Value]) -> Iterator[Value]:
    """form.io may store an option that spells a number or a boolean as that."""
    for text in options:
        if text in ("true", "false"):
            yield text == "true"
        elif text.removeprefix("-").replace(".", "", 1).isdecimal():
            yield float(text)


def _component_schema(component: Part, pointer: Pointer) -> Schema:
    schema = _MORE_PROPERTIES | _value_schema(component)
    if schema.get("additionalProperties") is False:
        del schema["patternProperties"]
    if component.scalar("multiple") is True:
        schema = {"type": "array", "items": schema}
    return schema | {"title": component.scalar("label"), ORIGIN: (*pointer, "key")}


@query()
def _form_fields(file: File) -> Schema:
    """The schema of `data` and of `row`. It has the components at every depth, since a row may be at any."""
    roots, is_broken = outline_of(file, _READ_KEYS)
    root = roots[0] if len(roots) == 1 else None
    forms = list(_forms(root, ())) if root else []
    found: dict[str, list[Schema]] = {}
    for component, pointer in (item for form in forms for item in _components(*form)):
        key, schema = component.scalar("key"), _component_schema(component, pointer)
        first_step, dot, _ = key.partition(".")
        found.setdefault(first_step, []).append({ORIGIN: schema[ORIGIN], **_MORE_PROPERTIES} if dot else schema)
        if component.scalar("inputType") == "radio" and isinstance(name := component.scalar("name"), str):
            found.setdefault(name, []).append({ORIGIN: (*pointer, "name")})  # Check boxes of one group share a value.
    is_whole = bool(forms) and not is_broken and all(_is_whole_form(form) for form, _ in forms)
    properties = {
        name: schemas[0] if len(schemas) == 1 else {"anyOf": schemas, ORIGIN: schemas[0][ORIGIN]}
        for name, schemas in found.items()
    }
    return {"properties": properties, ORIGIN: ()} | (_NO_MORE_PROPERTIES if is_whole else _MORE_PROPERTIES)


class _FormChecks(HostChecks):
    def data_schema(self, file: File) -> Schema:
        fields = _form_fields(file)
        return {"properties": {"data": fields, "row": fields}, "required": ["data", "row"]} | _MORE_PROPERTIES

    def check_rule(self, reporter: Reporter, member: Member, reading: Reading) -> None:
        path = member.path
        if not FORMIO.keeps_rule_at(path):
            return
        for term in reading.terms:
            if term.has(Trait.TAKES_PATH) and term.arguments and term.loop is None:
                string = term.arguments[0].node
                key = (string_of(string) or "").partition(".")[0]
                is_supplied = key in ("data", "row", *_SUPPLIED.split())
                if not is_supplied and key in _form_fields(reporter.facts.unit.file)["properties"]:
                    start = inside(string).start
                    fix = replacement(Span(start, start), "data.", "Read it from `data`")
                    message = f"a form's rule finds {quoted(key)} only under `data` or `row`"
                    reporter.report(
                        own.UNKNOWN_PATH, inside(string), message, f"write {quoted(f'data.{key}')}", fix=fix
                    )
        if path[-2:] == ("validate", "json"):
            _check_validation(reporter, reading)


def _may_pass(result: Term | None) -> bool:
    """Whether it may be true or null. None stands for the null of an `if` without an else."""
    if result is None or result.type.kinds & {"null", "undefined"}:
        return True
    if result.has(Trait.STOPS_AT_FALSE):  # Only its last operand can be a true result.
        return any(map(_may_pass, results_of(result.arguments[-1]))) if result.arguments else True
    return "boolean" in result.type.kinds and result.node.kind != "false"


def _check_validation(reporter: Reporter, reading: Reading) -> None:
    rule = reading.root
    if rule.form != "call" or reading.refusals:
        return
    if any(map(_may_pass, results_of(rule))):
        return
    message = "this rule never gives true, so the field is never valid"
    reporter.report(own.NEVER_VALID, rule.key, message, "give `true` for a good value, and a message for a bad one")


_FORMIO_OPERATORS = (
    opaque("getDate", "Gives a date in ISO form.", "string"),
    opaque("relativeMinDate", "Gives the date that lies a number of days before today.", "string"),
    opaque("relativeMaxDate", "Gives the date that lies a number of days after today.", "string"),
    opaque("_*", "Calls the lodash function whose name follows the underscore."),
)
FORMIO = Host(
    "form.io",
    JSON_LOGIC_JS,
    JSON_LOGIC_JS.extended(_FORMIO_OPERATORS),
    signs=(
        ("**.components[].key", "**.components[].type"),
        ("key", "type", "input"),  # A component, or a list of them, without its form.
        ("[].key", "[].type", "[].input"),
    ),
    words=('"conditional"', '"calculateValue"', '"customDefaultValue"', '"trigger"'),
    places=("**.conditional.json", "**.validate.json", "**.trigger.json", "**.calculateValue", "**.customDefaultValue"),
    operators=_FORMIO_OPERATORS,
    schema_owner="the form",
    checks=_FormChecks(),
)


def _attribute_schema(name: str, attribute: Part) -> Schema:
    kind, values = attribute.scalar("type"), attribute.members.get("enum")
    schema = _MORE_PROPERTIES | {ORIGIN: ("attributes", name)}
    if kind == "enumeration" and values:
        return schema | {"enum": values.value()}
    return schema | {"type": _ATTRIBUTE_TYPES[kind]} if kind in _ATTRIBUTE_TYPES else schema


@query()
def _attributes(file: File) -> Schema:
    roots, is_broken = outline_of(file)
    root = roots[0] if len(roots) == 1 else None
    attributes = root.members.get("attributes") if root else None
    properties: Schema = {name: {ORIGIN: (), **_MORE_PROPERTIES} for name in _BUILT_IN_FIELDS.split()}
    for name, attribute in attributes.members.items() if attributes else ():
        properties[name] = _attribute_schema(name, attribute)
    return {"properties": properties} | (_MORE_PROPERTIES if is_broken else _NO_MORE_PROPERTIES)


class _StrapiChecks(HostChecks):
    def data_schema(self, file: File) -> Schema:
        return _attributes(file)


STRAPI = Host(
    "Strapi",
    JSON_LOGIC_JS,
    JSON_LOGIC_JS,
    signs=(("attributes", "collectionName"), ("attributes", "info")),
    words=('"visible"',),
    places=("attributes.*.conditions.visible",),
    schema_owner="this content type",
    checks=_StrapiChecks(),
)
