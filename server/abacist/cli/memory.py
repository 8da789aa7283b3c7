"""Makes Python's garbage collector run seldom, which speeds up a check."""

import gc


def collect_seldom() -> None:
    """Analysis makes many objects that all live until the file is done. Searching them for garbage is wasted time."""
    gc.freeze()
    gc.set_threshold(200_000, 5, 5)


def skip_last_collection() -> None:
    """The system takes the memory back at exit anyway."""
    gc.freeze()
