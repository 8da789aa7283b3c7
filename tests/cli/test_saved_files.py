"""Files as people save them give the same findings as a clean one."""

import pytest

from tests.cli.samples import SAMPLES
from tests.support.command import abacist, environment, found, report, write

ASCII_LOCALE = environment(LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0")


@pytest.fixture(params=SAMPLES)
def language(request):
    return request.param


@pytest.fixture
def sample(language):
    return SAMPLES[language]


def test_every_way_of_saving(tmp_path, sample):
    text = sample.faulty + (f"{sample.comment} 5 €, naïve\n" if sample.comment else "")
    variants = {
        "clean": text,
        "crlf": text.replace("\n", "\r\n"),
        "cr": text.replace("\n", "\r"),
        "tabs": text.replace("  ", "\t\t"),
        "unended": text.rstrip(),
        "dossier été/mes règles": text,
        **{name: text.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")},
    }
    write(tmp_path, {name + sample.ending: content for name, content in variants.items()})
    findings = {name: [] for name in variants}
    warned = set()
    for item in report(tmp_path, env=ASCII_LOCALE)["diagnostics"]:
        name = item.pop("file").removesuffix(sample.ending)
        if (item["code"], item["severity"]) == ("file-encoding", "warning"):
            warned.add(name)
        else:
            findings[name].append(item)
    assert [(item["line"], item["severity"]) for item in findings["clean"]] == [(3, "error")]
    assert findings == dict.fromkeys(variants, findings["clean"])
    assert "utf-16" in warned
    assert ("cp1252" in warned) == (sample.ending in (".pact", ".adama"))
    assert warned <= {name for name, content in variants.items() if isinstance(content, bytes)}


@pytest.mark.parametrize(
    ("typed", "pasted", "words"),
    [('"tea"', "“tea”", "left double quotation mark"), (' "tea"', '\u00a0"tea"', "no-break space")],
)
def test_a_pasted_character_is_named(tmp_path, sample, typed, pasted, words):
    write(tmp_path, {f"a{sample.ending}": sample.faulty.replace(typed, pasted)})
    messages = [item["message"] for item in report(tmp_path)["diagnostics"] if item["code"] == "syntax-error"]
    assert [words in message for message in messages] == [True]


def test_a_file_with_nothing_to_check_gets_one_line(tmp_path, sample):
    noise = bytes(range(1, 256))
    files = {"a": "", "b": " \r\n", "c": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "d": noise, "f": sample.faulty}
    write(tmp_path, {name + sample.ending: content for name, content in files.items()})
    findings = found(tmp_path, *(name + sample.ending for name in "abcdef"))
    assert [finding.split()[1] for finding in findings[:-1]] == ["empty-file"] * 2 + ["unreadable-file"] * 3
    assert findings[-1].startswith(f"f{sample.ending}:3 ")


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    data = "archetype a\n/* déjà */ constant\u00a0c : nat = 1 // caf".encode() + b"\xe9"
    (item,) = report(write(tmp_path, {"a.arl": data}))["diagnostics"]
    assert (item["column"], "no-break space" in item["message"]) == (20, True)
    done = abacist("check", "--fix", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "a.arl").read_bytes()) == (2, data)
    assert "cannot fix `a.arl`: it mixes UTF-8 with another encoding" in done.stderr


def test_a_finding_can_be_ignored_in_every_language(tmp_path, sample):
    name = f"a{sample.ending}"
    (code,) = (finding.split()[1] for finding in found(write(tmp_path, {name: sample.faulty})))
    if sample.comment:
        lines = sample.faulty.splitlines()
        lines[2] += f" {sample.comment} abacist: ignore[{code}]"
        whole = f"{sample.comment} abacist: ignore-file[{code}]\n{sample.faulty}"
        write(tmp_path, {name: "\n".join(lines), f"other/{name}": whole})
    else:
        write(tmp_path, {"abacist.toml": f'[[override]]\npaths = ["{name}"]\nseverity.{code} = "off"'})
    assert found(tmp_path, "--warn", "unused-suppression") == []
