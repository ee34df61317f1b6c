"""Open a built page in Chromium, from file://, and look for what would trouble a reader."""

from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

from bs4 import BeautifulSoup
from playwright.sync_api import Browser, Route

from tools.chromium import load

WIDTHS = [1280, 390]
IN_THE_PAGE = Path(__file__).with_name("faults.js").read_text(encoding="utf-8")


def file_in(book: Path, url: str) -> Path | None:
    """The file of the book that a URL means, or None if it points anywhere else."""
    parts = urlsplit(url)
    file = Path(url2pathname(parts.path)).resolve()
    return file if parts.scheme == "file" and file.is_relative_to(book.resolve()) else None


@cache
def anchors(file: Path) -> Counter[str]:
    page = BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")
    return Counter(str(element["id"]) for element in page.select("[id]"))


def is_dead(book: Path, url: str) -> bool:
    """Whether a link leads to no place, or to two. Links to the web are not followed."""
    if urlsplit(url).scheme in ("http", "https", "mailto"):
        return False
    file, anchor = file_in(book, url), unquote(urlsplit(url).fragment)
    return file is None or not file.is_file() or (bool(anchor) and anchors(file)[anchor] != 1)


def faults(browser: Browser, book: Path, name: str) -> dict[str, list[str]]:
    """The faults of a page such as notebooks/masks, by kind."""
    found: dict[str, set[str]] = defaultdict(set)

    def keep_inside(route: Route) -> None:
        file = file_in(book, route.request.url)
        if file and file.is_file():
            route.continue_()
        else:
            found["link" if file else "request"].add(route.request.url)
            route.abort()

    with browser.new_context() as context:
        context.route("**/*", keep_inside)
        tab = context.new_page()
        tab.on("pageerror", lambda error: found["script"].add(error.message))
        load(tab, book / f"{name}.html")
        for width in WIDTHS:
            tab.set_viewport_size({"width": width, "height": 900})
            tab.wait_for_timeout(300)  # The sidebars slide, and charts redraw.
            for kind, seen in tab.evaluate(IN_THE_PAGE).items():
                found[f"spill at {width}" if kind == "spill" else kind].update(seen)
        links = tab.eval_on_selector_all("a[href]:not(svg a)", "links => links.map(link => link.href)")
        found["link"].update(url for url in links if is_dead(book, url))
    return {kind: sorted(seen) for kind, seen in found.items() if seen}
