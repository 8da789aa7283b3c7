import signal
import subprocess
import threading

from abacist.project.writing import write_file
from tests.support.command import COMMAND, write


def test_it_checks_again_after_each_kind_of_change(tmp_path):
    library = "archetype lib\nconstant fee : nat = 1\n"
    write(tmp_path, {"lib.arl": library, "src/a.arl": 'archetype a\nimport "../lib.arl"\nconstant b : nat = lib::fee'})
    command = [*COMMAND, "check", "--watch", "src"]
    with subprocess.Popen(
        command,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it as ignored.
    ) as process:
        guard = threading.Timer(120, process.kill)
        guard.start()
        summaries = (line.strip() for line in process.stdout if line.startswith("Checked"))
        try:
            assert next(summaries) == "Checked 1 file: 0 errors, 0 warnings"
            for name, text, summary in [
                ("src/b.arl", "archetype b\nconstant c : nat = d", "2 files: 1 error, 0 warnings"),
                ("lib.arl", "archetype lib", "2 files: 2 errors, 0 warnings"),
                ("src/b.arl", "archetype b", "2 files: 1 error, 0 warnings"),
                ("abacist.toml", 'exclude = ["a.arl"]', "1 file: 0 errors, 0 warnings"),
            ]:
                write_file(tmp_path / name, text.encode())
                assert next(summaries) == f"Checked {summary}"
        finally:
            process.send_signal(signal.SIGINT)
            status = process.wait()
            guard.cancel()
    assert status == 130
