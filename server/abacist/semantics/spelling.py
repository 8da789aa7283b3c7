"""Finds the declared names that an unknown name may be a misspelling of, without trying every name of a large file."""

from collections.abc import Hashable

from abacist.semantics.files import File
from abacist.semantics.queries import query
from abacist.text.neighbours import SortedNames, sort_names


@query()
def similar_names(file: File, namespace: Hashable, name: str) -> tuple[str, ...]:
    """Candidates for `nearest`."""
    return _sorted_names(file, namespace).similar_to(name)


@query(keep=True)  # Kept, because each keystroke in a name makes a new unknown name.
def _sorted_names(file: File, namespace: Hashable) -> SortedNames:
    return sort_names(file.names(namespace))
