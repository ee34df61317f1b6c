"""Build, test and explore the book. Needs only Python 3.11 or later: it makes .venv on first use.

python run.py book                      build _build/html, failing on any warning
python run.py test [PYTEST ARGUMENTS]   run the tests, nbval included
python run.py lab                       open the pages as notebooks in JupyterLab
python run.py preview PAGE... --out DIR build some pages alone (--shots adds screenshots)
python run.py refresh [PAGE...]         store the outputs that nbval compares
python run.py pdf                       print the book to _build/book.pdf through Chromium
python run.py benchmark                 time epilib beside its peers
"""

import json
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")

# The user's own arguments are added at the end.
COMMANDS = {
    "book": [str(BIN / "jupyter-book"), "build", ".", "--all", "-W", "--keep-going"],
    "test": [str(PYTHON), "-m", "pytest"],
    "lab": [str(PYTHON), "-m", "jupyterlab"],
    "preview": [str(PYTHON), "-m", "tools.preview"],
    "refresh": [str(PYTHON), "-m", "tools.stored"],
    "pdf": [str(PYTHON), "-m", "tools.pdf"],
    "benchmark": [str(PYTHON), "-m", "benchmarks"],
}


def call(*command: str | Path) -> None:
    """Run a command in the environment, and stop with its status if it fails."""
    environment = os.environ | {
        "PATH": os.pathsep.join([str(BIN), os.environ.get("PATH", "")]),
        # Searched first, so that a user's own "python3" kernel cannot stand in for ours.
        "JUPYTER_PATH": str(VENV / "share" / "jupyter"),
        # The packages are installed uncompiled, so without a cache every import is several times slower.
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPATH": str(ROOT),
        "PYTHONUTF8": "1",
    }
    process = subprocess.Popen(command, cwd=ROOT, env=environment)
    while process.returncode is None:
        try:
            process.wait()
        except KeyboardInterrupt:  # The command got it too, and may want to ask or tidy up.
            continue
    if process.returncode:
        sys.exit(process.returncode)


def install() -> None:
    """Bring .venv up to the pins. It uses pip, so pip's mirror and certificate settings hold."""
    pins, installed = ROOT / "requirements.txt", VENV / "installed.txt"
    if PYTHON.exists() and installed.exists() and installed.read_bytes() == pins.read_bytes():
        return
    print("Installing the pinned packages into .venv", flush=True)
    if not (PYTHON.exists() and shutil.which("pip", path=BIN)):
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    call(PYTHON, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile", "-r", pins, "-e", ".")
    # Matplotlib announces its first font scan on stderr, which would fail a page.
    call(PYTHON, "-c", "import matplotlib.pyplot")
    shutil.copyfile(pins, installed)


def open_markdown_as_notebooks() -> None:
    viewers = dict.fromkeys(["markdown", "myst"], "Jupytext Notebook")
    settings = VENV / "share" / "jupyter" / "lab" / "settings"
    settings.mkdir(parents=True, exist_ok=True)
    overrides = {"@jupyterlab/docmanager-extension:plugin": {"defaultViewers": viewers}}
    (settings / "overrides.json").write_text(json.dumps(overrides))


def main(name: str = "", *arguments: str) -> None:
    if name not in COMMANDS:
        print(__doc__)
        sys.exit(0 if name in ("-h", "--help") else 2)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("This needs Python 3.11 or later.")
    install()
    if name == "book":  # Sphinx would leave behind the pages that the book no longer has.
        shutil.rmtree(ROOT / "_build" / "html", ignore_errors=True)
    if name == "lab":
        open_markdown_as_notebooks()
    if name == "test" and not arguments:
        arguments = ("-n", "auto", "--maxprocesses", "4")
    call(*COMMANDS[name], *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
