from scripts.reference import FOLDER, pages


def test_the_reference_pages_are_current():
    written, wanted = {path.name: path.read_text("utf-8") for path in FOLDER.glob("*.md")}, pages()
    stale = [name for name in written | wanted if written.get(name) != wanted.get(name)]
    assert not stale, "run `python scripts/reference.py`"
