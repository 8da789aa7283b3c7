import re
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_every_file_that_the_architecture_page_names_exists():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    named = set(re.findall(r"`([\w/]+\.(?:py|lark))`", page))
    missing = [name for name in sorted(named) if not any((ROOT / "server").rglob(name))]
    assert named
    assert not missing


def test_every_link_to_a_file_of_the_project_leads_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    broken = [
        (page.name, target)
        for page in pages
        for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]*)?\)", page.read_text("utf-8"))
        if not (page.parent / target).exists()
    ]
    assert not broken
