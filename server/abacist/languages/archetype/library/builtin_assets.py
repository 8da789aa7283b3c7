"""The methods of assets. Their exact types depend on the asset, so the checker works those out."""

from enum import StrEnum
from typing import NamedTuple

from abacist.semantics.table import Entry, Example, Form, Kind, Row


class Takes(StrEnum):
    """What an argument must be. The value is how the table shows it."""

    KEY = "key type"
    ITEM = "{ fields }"
    CHANGES = "{ assignments }"
    OPTIONAL_VALUE = "option<asset_value>"
    CONDITION = "bool"
    TERM = "T"
    NAT = "nat"
    SORT_FIELDS = "field, ..."  # Any number of arguments.


class Gives(StrEnum):
    """What the result is. The value is how the table shows it."""

    NOTHING = "unit"
    BOOL = "bool"
    NAT = "nat"
    TERM = "T"
    OPTIONAL_KEY = "option<key type>"
    VIEW = "asset_view"
    CONTAINER = "asset_container"


class AssetTraits(NamedTuple):
    """Where a method may be used. A container is named by the kind of its type: `collection` is the asset itself."""

    changes: tuple[str, ...] = ()  # For a method that changes the asset: the containers that it can be used on.
    iterates: bool = False  # It goes through all the items, so the compiler refuses it on a `big_map`.
    may_add: bool = False  # Its changes may be for an item that is not there yet.
    refused_if_partitioned: tuple[str, ...] = ()  # The containers that refuse it if a partition holds the asset.
    refused_on_iterable_big_map: bool = False
    crashes_on_big_map: bool = False
    can_look_up: bool = False  # `asset[key]` works inside its argument.
    advice: str = ""  # Further help for a use on the wrong container.


class AssetMethod(NamedTuple):
    entry: Entry
    parameters: tuple[Takes, ...]
    result: Gives
    traits: AssetTraits


_ASSET = ("collection",)
_STORED = ("collection", "aggregate", "partition")
_VIEW = ("asset_view",)
_READS = AssetTraits()
_ITERATES = AssetTraits(iterates=True)

_NOT_BIG_MAP = "An asset that is stored `to big_map` does not have it."
_ON_COLLECTION = "It is an instruction, for an asset itself."
_ON_FIELDS_TOO = "It is an instruction, for an asset or for an aggregate or a partition."
_NOT_FOUND = "`ASSET_NOT_FOUND` if there is no such key."


def _asset_method(
    name: str,
    parameters: dict[str, Takes],
    result: Gives,
    traits: AssetTraits,
    summary: str,
    example: str,
    notes: str = "",
    fails: str = "",
) -> AssetMethod:
    entry = Entry(
        name,
        Kind.METHOD,
        Form.METHOD,
        summary,
        overloads=[Row(("asset", *map(str, parameters.values())), str(result))],
        parameters=("asset", *parameters),
        fails=fails,
        notes=notes,
        examples=(Example(example),),
        group="Assets",
    )
    return AssetMethod(entry, tuple(parameters.values()), result, traits)


_KEY = {"key": Takes.KEY}
_ITEM = {"item": Takes.ITEM}
_CHANGES = {"changes": Takes.CHANGES}
_CONDITION = {"condition": Takes.CONDITION}

_METHODS = (
    _asset_method(
        "add",
        _ITEM,
        Gives.NOTHING,
        AssetTraits(changes=_STORED, refused_if_partitioned=_ASSET),
        "Adds an item. An aggregate takes the key of an item that exists already.",
        "ledger.add({ holder = caller; tokens = 10 })",
        _ON_FIELDS_TOO,
        "`KEY_EXISTS` if the key is taken. For an aggregate, `KEY_EXISTS_OR_NOT_FOUND` if no item has the key.",
    ),
    _asset_method(
        "put",
        _ITEM,
        Gives.NOTHING,
        AssetTraits(changes=_ASSET),
        "Adds an item, or replaces the one that has its key.",
        "ledger.put({ holder = caller; tokens = 0 })",
        _ON_COLLECTION,
    ),
    _asset_method(
        "update",
        _KEY | _CHANGES,
        Gives.NOTHING,
        AssetTraits(changes=_ASSET),
        "Changes some fields of an item. `+=` and `-=` also add to and remove from a field that is a container.",
        "ledger.update(caller, { tokens += 5 })",
        _ON_COLLECTION,
        _NOT_FOUND,
    ),
    _asset_method(
        "add_update",
        _KEY | _CHANGES,
        Gives.NOTHING,
        AssetTraits(changes=("collection", "partition"), may_add=True),
        "Changes some fields of an item, after adding it with its default values if it is not there.",
        "ledger.add_update(caller, { tokens += 5 })",
        "It is an instruction, for an asset or a partition.",
    ),
    _asset_method(
        "update_all",
        _CHANGES,
        Gives.NOTHING,
        AssetTraits(changes=(*_STORED, *_VIEW), crashes_on_big_map=True),
        "Changes some fields of every item.",
        "ledger.update_all({ tokens *= 2 })",
        "It is an instruction.",
    ),
    _asset_method(
        "put_remove",
        _KEY | {"value": Takes.OPTIONAL_VALUE},
        Gives.NOTHING,
        AssetTraits(changes=_ASSET, refused_on_iterable_big_map=True),
        "Sets the item that has a key, or with `none` removes it.",
        "ledger.put_remove(caller, none)",
        _ON_COLLECTION,
    ),
    _asset_method(
        "remove",
        _KEY,
        Gives.NOTHING,
        AssetTraits(changes=_STORED, refused_if_partitioned=_ASSET),
        "Removes an item, if it is there. From an aggregate it removes only the reference.",
        "ledger.remove(caller)",
        _ON_FIELDS_TOO,
    ),
    _asset_method(
        "remove_if",
        _CONDITION,
        Gives.NOTHING,
        AssetTraits(changes=_STORED, can_look_up=True),
        "Removes the items that meet a condition, in which `the` is the item.",
        "ledger.remove_if(the.tokens = 0)",
        f"{_ON_FIELDS_TOO} {_NOT_BIG_MAP}",
    ),
    _asset_method(
        "remove_all",
        {},
        Gives.NOTHING,
        AssetTraits(changes=_STORED),
        "Removes every item.",
        "ledger.remove_all()",
        f"{_ON_FIELDS_TOO} {_NOT_BIG_MAP}",
    ),
    _asset_method(
        "clear",
        {},
        Gives.NOTHING,
        AssetTraits(changes=_VIEW, refused_if_partitioned=_VIEW, advice="`remove_all` empties the others"),
        "Removes from the asset all the items of a view.",
        "ledger.select(the.tokens = 0).clear()",
        "It is an instruction, for a view only.",
    ),
    _asset_method(
        "contains", _KEY, Gives.BOOL, _READS, "Tells whether an item has this key.", "ledger.contains(caller)"
    ),
    _asset_method("count", {}, Gives.NAT, _ITERATES, "Counts the items.", "ledger.count()", _NOT_BIG_MAP),
    _asset_method(
        "sum",
        {"term": Takes.TERM},
        Gives.TERM,
        _ITERATES,
        "Adds up a field, or an expression of `the`, over all the items.",
        "ledger.sum(tokens)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "nth",
        {"index": Takes.NAT},
        Gives.OPTIONAL_KEY,
        _ITERATES,
        "Gives the key of the item at an index, counting from 0, or `none` past the end.",
        "ledger.nth(0)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "select",
        _CONDITION,
        Gives.VIEW,
        _ITERATES,
        "Gives a view of the items that meet a condition, in which `the` is the item.",
        "ledger.select(the.tokens > 100)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "sort",
        {"fields": Takes.SORT_FIELDS},
        Gives.VIEW,
        _ITERATES,
        "Gives a view in the order of some fields. Write `desc(field)` for the greatest first.",
        "ledger.sort(desc(tokens))",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "head",
        {"count": Takes.NAT},
        Gives.VIEW,
        _ITERATES,
        "Gives a view of the first items.",
        "ledger.head(3)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "tail",
        {"count": Takes.NAT},
        Gives.VIEW,
        _ITERATES,
        "Gives a view of the last items.",
        "ledger.tail(3)",
        _NOT_BIG_MAP,
    ),
    _asset_method(
        "to_container",
        {},
        Gives.CONTAINER,
        _READS,
        "Gives the map or set that stores the asset.",
        "ledger.to_container()",
    ),
)

ASSET_METHODS = {method.entry.name: method for method in _METHODS}
