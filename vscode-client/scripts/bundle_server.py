"""Copies the server and its dependencies into a folder that any Python 3.11 or later runs: `python FOLDER serve`."""

import json
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]


def bundle(target: Path) -> None:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    # These flags admit only wheels that hold nothing compiled, so one .vsix serves every platform.
    pure = ["--only-binary=:all:", "--platform=any", "--implementation=py", "--abi=none"]
    oldest = f"--python-version={project['requires-python'].removeprefix('>=')}"
    quiet = ["--quiet", "--disable-pip-version-check", "--root-user-action=ignore"]
    install = [sys.executable, "-m", "pip", "install", "--no-compile", f"--target={target}", oldest, *pure, *quiet]
    subprocess.run([*install, *project["dependencies"]], check=True)
    shutil.rmtree(target / "bin", ignore_errors=True)
    for package in target.glob("*.dist-info"):
        if not any(package.rglob("LICEN[CS]E*")):
            raise SystemExit(f"{package.stem} has no licence file, so it cannot be bundled")

    shutil.copytree(CHECKOUT / "server/abacist", target / "abacist", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(target / "abacist/__main__.py", target)
    check_version(target)


def check_version(target: Path) -> None:
    expected = json.loads((CHECKOUT / "vscode-client/package.json").read_text(encoding="utf-8"))["version"]
    found = subprocess.check_output([sys.executable, "-I", "-S", "-B", target, "--version"], text=True).split()[-1]
    if found != expected:
        raise SystemExit(f"the server is version {found}, but package.json says {expected}")


if __name__ == "__main__":
    bundle(Path(sys.argv[1]))
