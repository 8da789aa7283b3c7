import pytest

from abacist.project.configuration import Configuration
from abacist.project.discovery import Finder, project_of
from tests.support.command import write


def walked(root, start="."):
    return [path.relative_to(root).as_posix() for path in Finder(Configuration(folder=root)).files(root / start)]


@pytest.mark.parametrize(
    ("files", "wanted"),
    [
        ({}, "a.arl lib/B.ARL lib/old/c.arl"),
        ({".gitignore": "# Notes.\nold/\n"}, "a.arl lib/B.ARL"),
        ({".gitignore": b"\xef\xbb\xbf/a.arl\r\n/old\r\n[z-a]\r\n\\\r\n"}, "lib/B.ARL lib/old/c.arl"),
        ({".gitignore": "*.arl", "lib/.gitignore": "!c.arl"}, "lib/B.ARL lib/old/c.arl"),
        ({".gitignore": "lib/\n!c.arl"}, "a.arl"),
        ({".gitignore": "lib/*\n!lib/old"}, "a.arl lib/old/c.arl"),
        ({".gitignore": "*\n!*/\n!c.arl"}, "lib/old/c.arl"),
        ({".gitignore": "lib/**\n!lib/B.ARL"}, "a.arl lib/B.ARL"),
        ({".git/info/exclude": "a.arl"}, "lib/B.ARL lib/old/c.arl"),
        ({".gitignore": "*.arl", "abacist.toml": "respect-gitignore = false"}, "a.arl lib/B.ARL lib/old/c.arl"),
        ({"abacist.toml": 'exclude = ["./lib/old"]'}, "a.arl lib/B.ARL"),
        ({".gitignore": "lib", "abacist.toml": 'exclude = ["!lib"]'}, "a.arl lib/B.ARL lib/old/c.arl"),
        ({"lib/abacist.toml": 'exclude = ["/B.ARL"]'}, "a.arl lib/old/c.arl"),
    ],
)
def test_what_a_walk_passes_over(tmp_path, files, wanted):
    sources = ["a.arl", "lib/B.ARL", "lib/old/c.arl", "node_modules/d.arl", ".cache/e.arl"]
    write(tmp_path, dict.fromkeys([*sources, "notes.txt"], "") | files)
    finder = Finder(Configuration(folder=tmp_path))
    assert walked(tmp_path) == wanted.split()
    assert [name for name in sources if not finder.is_excluded(tmp_path / name)] == wanted.split()


def test_a_named_folder_is_walked_even_if_ignored(tmp_path):
    write(tmp_path, {".gitignore": "build/\nb.arl", "build/a.arl": "", "src/a.arl": "", "src/b.arl": ""})
    write(tmp_path, {"build/.gitignore": "c.arl", "build/c.arl": ""})
    assert (walked(tmp_path, "build"), walked(tmp_path, "src")) == (["build/a.arl"], ["src/a.arl"])


def test_links_are_followed_once_and_never_upwards(tmp_path):
    write(tmp_path, {"src/real/a.arl": "", "shared/b.arl": "", "outside.arl": ""})
    links = {"again": "real", "a.arl": "real/a.arl", "real/loop": "..", "up": "..", "self": "self", "lib": "../shared"}
    for name, target in links.items():
        (tmp_path / "src" / name).symlink_to(target)
    assert walked(tmp_path, "src") == ["src/real/a.arl", "src/lib/b.arl"]


def test_excluded_files_still_belong_to_the_project(tmp_path):
    write(tmp_path, {"abacist.toml": 'exclude = ["vendor"]', "vendor/a.arl": ""})
    assert list(project_of(tmp_path / "b.arl").files()) == [tmp_path / "vendor/a.arl"]
