"""Install epilib with no extras, from a wheel and from a git URL, and use it outside the checkout."""

import os
import subprocess
import sys
import venv
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.pages import ROOT, code, find_page

PIP = [sys.executable, "-m", "pip", "--quiet"]
CHECKS = """
import sys
from pathlib import Path

import epilib

package = Path(epilib.__file__).resolve().parent
assert package.is_relative_to(Path(sys.prefix).resolve()), package
assert (package / "py.typed").exists()

claims = epilib.papers.ledger()
assert {"confirmed", "differs"} <= {claim.verdict for claim in claims}

Path("model.xml").write_text("<sbml/>")
try:
    epilib.read_sbml("model.xml")
except epilib.EpilibError as error:
    assert "pip install" in str(error), error
else:
    raise AssertionError("read_sbml ran without its extra.")
"""


def run(*command: str | Path, folder: Path) -> None:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    environment |= {"MPLBACKEND": "agg", "PYTHONUTF8": "1"}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8")
    if result.returncode:
        sys.exit(f"{result.stdout}{result.stderr}\nFailed: {' '.join(map(str, command))}")


def check(source: str, folder: Path) -> None:
    venv.create(folder, symlinks=os.name != "nt")
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    pins = ROOT / "requirements.txt"
    run(*PIP, "--python", python, "install", "--no-compile", "--constraint", pins, source, folder=folder)
    for name, script in {"guide.py": "\n\n".join(code(find_page("guide"))), "checks.py": CHECKS}.items():
        (folder / name).write_text(script, encoding="utf-8")
        run(python, name, folder=folder)
    print(f"The guide and the ledger run when installed from {source}", flush=True)


def main() -> None:
    with TemporaryDirectory() as name, ThreadPoolExecutor() as pool:
        folder = Path(name)
        from_git = pool.submit(check, f"git+{ROOT.as_uri()}", folder / "from-git")  # the last commit
        run(*PIP, "wheel", "--no-deps", ROOT, folder=folder)
        check(str(next(folder.glob("*.whl"))), folder / "from-wheel")
        from_git.result()


if __name__ == "__main__":
    main()
