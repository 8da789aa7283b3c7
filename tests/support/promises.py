"""Reads the fixtures of what users rely on."""

import tomllib
from pathlib import Path

FROZEN = Path(__file__).parents[1] / "promises" / "frozen"
INTERFACE = tomllib.loads((FROZEN / "interface-1.toml").read_text("utf-8"))
CODES = (FROZEN / "codes-1.txt").read_text("utf-8").split()
EVERY_CODE = [code for path in sorted(FROZEN.glob("codes-*.txt")) for code in path.read_text("utf-8").split()]
