"""Find the book's pages, and read one as a notebook."""

import re
from collections.abc import Iterator
from pathlib import Path

import jupytext
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parent.parent
FENCE = re.compile(r"\s*(?P<marks>`{3,}|~{3,}|:{3,})\s*(?P<info>[^`]*)$")
LITERAL_DIRECTIVES = ("{code-block}", "{code}", "{math}", "{raw}")
# A role, or plain inline code, so that a role quoted inside inline code is passed over.
ROLE = re.compile(r"(?:\{(?P<name>[\w:-]+)\})?(?P<ticks>`+)(?P<text>.+?)(?<!`)(?P=ticks)(?!`)", re.DOTALL)


def all_pages() -> list[Path]:
    return sorted([*ROOT.glob("book/*.md"), *ROOT.glob("notebooks/*.md")])


def is_executed(page: Path) -> bool:
    text = page.read_text(encoding="utf-8")
    return text.startswith("---") and "kernelspec:" in text.split("\n---")[0]


def executed_pages() -> list[Path]:
    return [page for page in all_pages() if is_executed(page)]


def find_page(name: str) -> Path:
    """The page meant by a path or a bare name: notebooks/masks.md, or masks."""
    for page in all_pages():
        if page.stem == Path(name).stem:
            return page
    raise SystemExit(f"There is no page {name}. The pages are: {', '.join(p.stem for p in all_pages())}.")


def read(page: Path) -> NotebookNode:
    return jupytext.reads(page.read_text(encoding="utf-8"), fmt="md:myst")


def caption(cell: NotebookNode) -> str:
    return cell.metadata.get("mystnb", {}).get("figure", {}).get("caption", "")


def prose(markdown: str) -> Iterator[str]:
    """The paragraphs of MyST text, directives included, without its blocks of quoted code."""
    lines: list[str] = []
    opened: list[tuple[str, bool]] = []
    for line in markdown.splitlines():
        fence, is_literal = FENCE.match(line), bool(opened) and opened[-1][1]
        if fence and opened and not fence["info"] and fence["marks"].startswith(opened[-1][0]):
            opened.pop()
        elif fence and not is_literal:
            info = fence["info"]
            opened.append((fence["marks"], not info.startswith("{") or info.startswith(LITERAL_DIRECTIVES)))
        elif not is_literal:
            lines.append(line)
    yield from "\n".join(lines).split("\n\n")


def inline_expressions(cell: NotebookNode) -> list[str]:
    """What the {eval} roles of a text cell, or of a code cell's caption, compute."""
    text = cell.source if cell.cell_type == "markdown" else caption(cell)
    roles = (role for paragraph in prose(text) for role in ROLE.finditer(paragraph))
    return [role["text"].replace("\n", " ").strip() for role in roles if role["name"] == "eval"]
