"""How much input Abacist takes on. Past these it reports `limit-exceeded` instead of trying."""

MAX_FILE_SIZE = 16 * 1024 * 1024
MAX_NESTING = 1_000
MAX_ALIAS_TEXT = 500_000  # What all the aliases of a YAML file stand for, in characters of JSON.
MAX_TOKENS = 500_000  # In one declaration.
