"""The names that other languages have, and what Adama calls each."""

FOREIGN_TYPES = {
    **dict.fromkeys(("boolean", "Boolean"), "bool"),
    **dict.fromkeys(("float", "Float", "Double", "number", "decimal"), "double"),
    **dict.fromkeys(("integer", "Integer", "short", "byte"), "int"),
    **dict.fromkeys(("String", "str", "char"), "string"),
    "Long": "long",
    "timestamp": "datetime",
}
# The first that the receiver has is suggested.
FOREIGN_METHODS = {
    **dict.fromkeys(("length", "size", "len", "count"), ("size", "length")),
    **dict.fromkeys(("containsKey", "hasKey", "isPresent", "isSome"), ("has",)),
    **dict.fromkeys(("orElse", "getOrDefault", "getOrElse", "unwrapOr"), ("getOrDefaultTo",)),
    **dict.fromkeys(("wait", "then"), ("await",)),
}
ADDING_METHODS = frozenset({"insert", "add", "push", "append", "put"})  # A table ingests instead.

# By the kind of the receiver's type, and the name of a method that it lacks.
ADVICE_FOR_METHODS = {
    ("table", "remove"): "write `(iterate rows where id == key).delete()`",
    **dict.fromkeys((("table", "get"), ("table", "find")), "write `rows[id]`, or `iterate rows where ..`"),
    **dict.fromkeys((("map", "get"), ("list", "get"), ("array", "get")), "index it with `[..]`, which gives a maybe"),
    **dict.fromkeys((("map", "put"), ("map", "set")), "write `map[key] = value;`"),
    **dict.fromkeys((("maybe", "get"), ("maybe", "unwrap")), "unwrap it with `if (it as value)`"),
    ("list", "filter"): "write `list where condition`",
    ("list", "sort"): "write `list order by field`",
}
