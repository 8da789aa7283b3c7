"""Runs the real command."""

import subprocess
import sys


def abacist(*arguments, **options):
    command = [sys.executable, "-m", "abacist", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)
