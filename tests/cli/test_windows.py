"""What differs on Windows, simulated on any system."""

import os
import sys
import threading

from abacist.cli.progress import with_progress
from abacist.cli.terminal import is_terminal
from abacist.project.stack import with_deep_stack


def test_nul_is_no_terminal_although_it_says_so(monkeypatch):
    with open(os.devnull, "w") as nul:
        nul.isatty = lambda: True
        monkeypatch.setattr(sys, "stderr", nul)
        monkeypatch.delenv("TERM", raising=False)
        assert not is_terminal(nul)
        assert list(with_progress(range(50), 50)) == list(range(50))


def test_the_main_thread_wakes_up_to_notice_ctrl_c(monkeypatch):
    def join(thread, timeout=None):
        timeouts.append(timeout)
        if len(timeouts) == 2:
            finished.set()
        real_join(thread, timeout or 1)

    timeouts, finished, real_join = [], threading.Event(), threading.Thread.join
    monkeypatch.setattr(threading.Thread, "join", join)
    monkeypatch.setattr(sys, "setrecursionlimit", lambda limit: None)
    monkeypatch.setattr(sys, "platform", "win32")
    assert with_deep_stack(lambda: finished.wait(30))
    assert all(timeouts)
