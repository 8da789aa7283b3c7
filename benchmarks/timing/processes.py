"""Runs whole processes, and says how long they took and how much memory they held."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from typing import NamedTuple

# A child's peak memory counts that of its parent, so a small process stands in between.
_LAUNCHER = """
import os, sys, time
quiet = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
began = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet), 0)
print(time.perf_counter() - began, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""
_PEAK_UNIT = 1 if sys.platform == "darwin" else 1024


class Failure(Exception):
    """Something could not be measured."""


class Cost(NamedTuple):
    seconds: float
    bytes: float


class Install(NamedTuple):
    """The Abacist under test."""

    python: Path
    scratch: Path

    @property
    def command(self) -> str:
        return str(self.python.with_name("abacist"))

    def environment(self, **more: str) -> dict[str, str]:
        """Bytecode is cached, as in any install, and the user's own caches are left alone."""
        kept = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "ABACIST"))}
        caches = {"PYTHONPYCACHEPREFIX": str(self.scratch / "bytecode"), "XDG_CACHE_HOME": str(self.scratch / "cache")}
        return kept | caches | more

    def run(self, arguments: Sequence[object], **variables: str) -> Cost:
        words = [str(argument) for argument in arguments]
        launcher = [sys.executable, "-S", "-c", _LAUNCHER, *words]
        done = subprocess.run(launcher, env=self.environment(**variables), capture_output=True, text=True)
        if done.returncode:
            raise Failure(f"cannot run {words[0]}")
        seconds, peak, status = done.stdout.split()
        if status not in ("0", "1"):  # 1 means that faults were found.
            raise Failure(f"`{' '.join(words)}` ended with status {status}")
        return Cost(float(seconds), int(peak) * _PEAK_UNIT)

    def compare(self, *commands: Sequence[object], rounds: int) -> list[Cost]:
        """Each command's median cost. They take turns, after a round that fills the caches."""
        costs = [[self.run(command) for command in commands] for _ in range(rounds + 1)][1:]
        return [Cost(*map(median, zip(*column, strict=True))) for column in zip(*costs, strict=True)]
