import signal
import subprocess
import threading

from abacist.project.writing import write_file
from tests.support.command import COMMAND, write


def watch_src(folder, first, changes):
    """Each change is a file's name, its new text, and the summary that must follow."""
    with subprocess.Popen(
        [*COMMAND, "check", "--watch", "src"],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it as ignored.
    ) as process:
        guard = threading.Timer(120, process.kill)
        guard.start()
        lines = (line.strip() for line in process.stdout if line.startswith(("Checked", "Watching")))
        summaries = (summary for summary, _ in zip(lines, lines, strict=False))
        try:
            assert next(summaries) == f"Checked {first}"
            for name, text, summary in changes:
                write_file(folder / name, text.encode())
                assert next(summaries) == f"Checked {summary}"
        finally:
            process.send_signal(signal.SIGINT)
            status = process.wait()
            guard.cancel()
    assert status == 130


def test_it_checks_again_after_each_kind_of_change(tmp_path):
    library = "archetype lib\nconstant fee : nat = 1\n"
    write(tmp_path, {"lib.arl": library, "src/a.arl": 'archetype a\nimport "../lib.arl"\nconstant b : nat = lib::fee'})
    changes = [
        ("src/b.arl", "archetype b\nconstant c : nat = d", "2 files: 1 error, 0 warnings"),
        ("lib.arl", "archetype lib", "2 files: 2 errors, 0 warnings"),
        ("src/b.arl", "archetype b", "2 files: 1 error, 0 warnings"),
        ("abacist.toml", 'exclude = ["a.arl"]', "1 file: 0 errors, 0 warnings"),
    ]
    watch_src(tmp_path, "1 file: 0 errors, 0 warnings", changes)


def test_it_follows_the_modules_of_the_project_outside_the_checked_folder(tmp_path):
    shop = "(module shop G\n  (defcap G () (enforce-keyset 'a))\n  (defun buy:bool () (bank.mint 1.0)))\n"
    bank = "(module bank G\n  (defcap G () (enforce-keyset 'k))\n  (defun mint:bool (amount:string) true))\n"
    write(tmp_path, {"abacist.toml": "", "src/shop.pact": shop, "lib/notes.txt": ""})
    clean, faulty = "1 file: 0 errors, 0 warnings", "1 file: 0 errors, 1 warning"
    changes = [("lib/bank.pact", bank, faulty), (".gitignore", "lib", clean), (".gitignore", "", faulty)]
    watch_src(tmp_path, clean, changes)


def test_it_follows_javascript_that_registers_operators(tmp_path):
    write(tmp_path, {"abacist.toml": "", "src/a.jsonlogic": '{"nothing": [1]}', "app.js": ""})
    changes = [("app.js", 'jsonLogic.add_operation("nothing", () => 1);', "1 file: 0 errors, 0 warnings")]
    watch_src(tmp_path, "1 file: 1 error, 0 warnings", changes)
