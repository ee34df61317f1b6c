"""Turn a page into a notebook that reads well in plain Jupyter, which knows nothing of MyST.

The code comes from the source. The text comes from the built page, where inline values, citations and
figure numbers are already filled in.
"""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from markdownify import MarkdownConverter
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.pages import KERNEL, read

CELL_CLASS = "source-cell-"
NOTE = (
    "*This notebook needs only `epilib`. Run all its cells to see the results and figures. The numbers in "
    "the text were computed when the book was built, and do not follow your changes to the code.*"
)
ONLY_IN_THE_BOOK = ".headerlink, .downloads, .only-in-book, .toctree-wrapper, script, style"


class Converter(MarkdownConverter):
    def convert_span(self, element: Tag, text: str, **context: Any) -> str:
        if "math" in element.get_attribute_list("class"):
            return f"${element.get_text().strip()[2:-2].strip()}$"
        return text

    def convert_div(self, element: Tag, text: str, **context: Any) -> str:
        classes = element.get_attribute_list("class")
        if "math" in classes:
            number = element.select_one(".eqno")
            tag = rf" \tag{{{number.extract().get_text().strip('()')}}}" if number else ""
            latex = element.get_text().strip().removeprefix(r"\[").removesuffix(r"\]").strip()
            return f"\n\n$$\n{latex}{tag}\n$$\n\n"
        if "admonition" in classes:
            return "\n\n" + re.sub("(?m)^", "> ", re.sub(r"\n{3,}", "\n\n", text.strip())) + "\n\n"
        return f"\n\n{text.strip()}\n\n"


def markdown(element: Tag) -> str:
    return Converter(heading_style="ATX", bullets="-").convert(str(element)).strip()


def blocks(parent: Tag) -> Iterator[Tag]:
    for child in parent.find_all(recursive=False):
        if child.name == "section":
            yield from blocks(child)
        else:
            yield child


def cleaned_article(built: Path) -> Tag:
    article = BeautifulSoup(built.read_text(encoding="utf-8"), "html.parser").select("article.bd-article")[0]
    for element in article.select(ONLY_IN_THE_BOOK):
        element.extract()
    for link in article.select("a:not([href^=http])"):  # The rest of the book is not there to link to.
        link.unwrap()
    for title in article.select("p.admonition-title"):
        title.name = "strong"
    return article


def plain_notebook(source: Path, built: Path) -> NotebookNode:
    waiting = {index: cell for index, cell in enumerate(read(source).cells) if cell.cell_type == "code"}
    cells: list[NotebookNode] = []

    def add_text(text: str, *, starts_cell: bool = False) -> None:
        if cells and cells[-1].cell_type == "markdown" and not starts_cell:
            cells[-1].source += f"\n\n{text}" if text else ""
        elif text:
            cells.append(new_markdown_cell(text))

    def add_code(up_to: float) -> None:
        # A cell that the page does not show at all goes in just before the next one that it does.
        for index in [index for index in waiting if index <= up_to]:
            cell = waiting.pop(index)
            is_folded = "hide-cell" in cell.metadata.get("tags", [])
            metadata = {"jupyter": {"source_hidden": True}} if is_folded else {}
            cells.append(new_code_cell(cell.source, metadata=metadata))

    for block in blocks(cleaned_article(built)):
        if marked := re.search(rf"{CELL_CLASS}(\d+)", " ".join(block.get_attribute_list("class"))):
            add_code(int(marked[1]))
            for caption in block.select("figcaption"):
                add_text(markdown(caption))
        else:
            add_text(markdown(block), starts_cell=block.name in ("h2", "h3"))
            if block.name == "h1":
                add_text(NOTE)
    add_code(float("inf"))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
