"""Make the notebooks in tests/stored, whose outputs nbval compares with a fresh run."""

import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook

from tools.pages import KERNEL, ROOT, executed_pages, find_page, inline_expressions, is_executed, read

STORED = ROOT / "tests" / "stored"
PREAMBLE = """\
# Made from {folder}/{name} by `python run.py refresh`. Edit that page, not this file.
__import__("os").chdir("../../{folder}")
__import__("runpy").run_path("../tools/axis_labels.py", run_name="__main__")
None"""


def stored_path(page: Path) -> Path:
    return STORED / f"{page.stem}.ipynb"


def cells_to_store(page: Path) -> list[NotebookNode]:
    """The page's code, with a cell for each passage that shows {eval} values, which nbval would not see."""
    cells = [new_code_cell(PREAMBLE.format(folder=page.parent.name, name=page.name))]
    for cell in read(page).cells:
        if cell.cell_type == "code":
            tags = [tag for tag in cell.metadata.get("tags", []) if tag.startswith(("nbval-", "raises-"))]
            cells.append(new_code_cell(cell.source, metadata={"tags": tags} if tags else {}))
        if expressions := inline_expressions(cell):
            cells.append(new_code_cell("\n".join(f"display({expression})" for expression in expressions)))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return cells


def refresh(page: Path) -> None:
    notebook = new_notebook(cells=cells_to_store(page))
    STORED.mkdir(exist_ok=True)
    where = {"metadata": {"path": str(STORED)}}
    NotebookClient(
        notebook, kernel_name="python3", resources=where, record_timing=False, coalesce_streams=True
    ).execute()
    notebook.metadata = {"kernelspec": KERNEL}
    for cell in notebook.cells:
        if "nbval-ignore-output" in cell.metadata.get("tags", []):
            cell.outputs = []
        for output in cell.outputs:
            if "data" in output:
                output.metadata = {}
                output.data.pop("image/png", None)
                if "text/html" in output.data:  # nbval.cfg does the same to a fresh run.
                    output.data["text/html"] = re.sub('base64,[^"]*', "base64,", output.data["text/html"])
            if "traceback" in output:  # It holds the paths of this machine.
                output.traceback = []
    stored_path(page).write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def main(names: list[str]) -> None:
    pages = [find_page(name) for name in names] or executed_pages()
    if not names:
        for orphan in set(STORED.glob("*.ipynb")) - {stored_path(page) for page in pages}:
            orphan.unlink()
    for page in pages:
        if not is_executed(page):
            sys.exit(f"{page.name} has no kernelspec in its front matter, so it is not executed.")
        try:
            refresh(page)
        except CellExecutionError as error:
            sys.exit(f"{page.name} failed, and its stored outputs are unchanged.\n{error}")
        print(f"Stored {stored_path(page).relative_to(ROOT)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
