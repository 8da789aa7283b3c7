"""The documentation of the methods of assets. Their types depend on the asset, so the checker works those out."""

from abacist.semantics.table import Entry, Example, Form, Kind, Row

_NOT_BIG_MAP = "An asset that is stored `to big_map` does not have it."
_ON_COLLECTION = "It is an instruction, for an asset itself."
_ON_FIELDS_TOO = "It is an instruction, for an asset or for an aggregate or a partition."
_NOT_FOUND = "`ASSET_NOT_FOUND` if there is no such key."


def _asset_method(
    name: str, parameters: dict[str, str], result: str, summary: str, example: str, notes: str = "", fails: str = ""
) -> Entry:
    return Entry(
        name,
        Kind.METHOD,
        Form.METHOD,
        summary,
        overloads=[Row(("asset", *parameters.values()), result)],
        parameters=("asset", *parameters),
        fails=fails,
        notes=notes,
        examples=(Example(example),),
        group="Assets",
    )


_KEY = {"key": "key type"}
_ITEM = {"item": "{ fields }"}
_CHANGES = {"changes": "{ assignments }"}
_CONDITION = {"condition": "bool"}

_METHODS = (
    _asset_method(
        "add",
        _ITEM,
        "unit",
        "Adds an item. An aggregate takes the key of an item that exists already.",
        "ledger.add({ holder = caller; tokens = 10 })",
        _ON_FIELDS_TOO,
        "`KEY_EXISTS` if the key is taken. For an aggregate, `KEY_EXISTS_OR_NOT_FOUND` if no item has the key.",
    ),
    _asset_method(
        "put",
        _ITEM,
        "unit",
        "Adds an item, or replaces the one that has its key.",
        "ledger.put({ holder = caller; tokens = 0 })",
        _ON_COLLECTION,
    ),
    _asset_method(
        "update",
        _KEY | _CHANGES,
        "unit",
        "Changes some fields of an item. `+=` and `-=` also add to and remove from a field that is a container.",
        "ledger.update(caller, { tokens += 5 })",
        _ON_COLLECTION,
        _NOT_FOUND,
    ),
    _asset_method(
        "add_update",
        _KEY | _CHANGES,
        "unit",
        "Changes some fields of an item, after adding it with its default values if it is not there.",
        "ledger.add_update(caller, { tokens += 5 })",
        "It is an instruction, for an asset or a partition.",
    ),
    _asset_method(
        "update_all",
        _CHANGES,
        "unit",
        "Changes some fields of every item.",
        "ledger.update_all({ tokens *= 2 })",
        "It is an instruction.",
    ),
    _asset_method(
        "put_remove",
        _KEY | {"value": "option<asset_value>"},
        "unit",
        "Sets the item that has a key, or with `none` removes it.",
        "ledger.put_remove(caller, none)",
        _ON_COLLECTION,
    ),
    _asset_method(
        "remove",
        _KEY,
        "unit",
        "Removes an item, if it is there. From an aggregate it removes only the reference.",
        "ledger.remove(caller)",
        _ON_FIELDS_TOO,
    ),
    _asset_method(
        "remove_if",
        _CONDITION,
        "unit",
        "Removes the items that meet a condition, in which `the` is the item.",
        "ledger.remove_if(the.tokens = 0)",
        f"{_ON_FIELDS_TOO} {_NOT_BIG_MAP}",
    ),
    _asset_method(
        "remove_all", {}, "unit", "Removes every item.", "ledger.remove_all()", f"{_ON_FIELDS_TOO} {_NOT_BIG_MAP}"
    ),
    _asset_method(
        "clear",
        {},
        "unit",
        "Removes from the asset all the items of a view.",
        "ledger.select(the.tokens = 0).clear()",
        "It is an instruction, for a view only.",
    ),
    _asset_method("contains", _KEY, "bool", "Tells whether an item has this key.", "ledger.contains(caller)"),
    _asset_method("count", {}, "nat", "Counts the items.", "ledger.count()", _NOT_BIG_MAP),
    _asset_method(
        "sum",
        {"term": "T"},
        "T",
        "Adds up a field, or an expression of `the`, over all the items.",
        "ledger.sum(tokens)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "nth",
        {"index": "nat"},
        "option<key type>",
        "Gives the key of the item at an index, counting from 0, or `none` past the end.",
        "ledger.nth(0)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "select",
        _CONDITION,
        "asset_view",
        "Gives a view of the items that meet a condition, in which `the` is the item.",
        "ledger.select(the.tokens > 100)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "sort",
        {"fields": "field, ..."},
        "asset_view",
        "Gives a view in the order of some fields. Write `desc(field)` for the greatest first.",
        "ledger.sort(desc(tokens))",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "head", {"count": "nat"}, "asset_view", "Gives a view of the first items.", "ledger.head(3)", _NOT_BIG_MAP
    ),
    _asset_method(
        "tail", {"count": "nat"}, "asset_view", "Gives a view of the last items.", "ledger.tail(3)", _NOT_BIG_MAP
    ),
    _asset_method(
        "to_container", {}, "asset_container", "Gives the map or set that stores the asset.", "ledger.to_container()"
    ),
)

ASSET_METHODS = {entry.name: entry for entry in _METHODS}
