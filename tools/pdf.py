"""Print the whole book to _build/book.pdf: join the built pages into one, and give that to Chromium."""

import html
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag

from tools.chromium import MISSING, chromium, find_chromium, load
from tools.pages import BUILT, ROOT, is_built, table_of_contents

PDF = ROOT / "_build" / "book.pdf"
TEXT_WIDTH = 672  # pixels: A4 less two margins of 16 mm
FOOTER = '<div style="width: 100%; text-align: center; font-size: 9px"><span class="pageNumber"></span></div>'
# Paper cannot scroll, so a formula or a table that is too wide is made smaller.
SHRINK_TO_FIT = """() => {
  for (const item of document.querySelectorAll("article mjx-math, article table")) {
    let box = item.parentElement;
    while (box.matches("mjx-container, span") || !box.clientWidth) box = box.parentElement;
    const ratio = (box.clientWidth - 8) / item.getBoundingClientRect().width;
    if (ratio < 0.98) item.style.zoom = ratio;
  }
}"""


def parse(text: str) -> BeautifulSoup:
    return BeautifulSoup(text, "html.parser")


def built_page(docname: str) -> BeautifulSoup:
    return parse((BUILT / f"{docname}.html").read_text(encoding="utf-8"))


def printable(docname: str) -> Tag:
    """A page's article, with its anchors and links renamed to be unique in the whole book."""
    article, name = built_page(docname).select("article.bd-article")[0], Path(docname).name
    for element in article.select("[id]"):
        if not element.find_parent("svg"):
            element["id"] = f"{name}--{element['id']}"
    for link in article.select("a[href]"):
        target = urlsplit(str(link["href"]))
        if target.scheme:
            continue
        if target.path and not target.path.endswith(".html"):
            link.unwrap()
        else:
            link["href"] = f"#{Path(target.path).stem or name}--{target.fragment}"
    # Solutions are printed. Folded plotting code is left out, by the style sheet.
    for folded in article.select("details"):
        if not folded.find_parent(class_="tag_hide-input"):
            folded["open"] = ""
    article.name, article.attrs = "div", {"class": "printed-page", "id": f"{name}--"}
    return article


def joined_book() -> str:
    docnames = table_of_contents()
    book, pages = built_page(docnames[0]), [printable(docname) for docname in docnames]
    titles = [html.escape(page.select("h1")[0].get_text().removesuffix("#")) for page in pages]
    entries = "".join(f'<li><a href="#{p["id"]}">{t}</a></li>' for p, t in zip(pages, titles, strict=True))
    contents = parse(f'<div class="printed-page"><h1>Contents</h1><ol>{entries}</ol></div>')
    book.select("title")[0].string = html.unescape(titles[0])
    article = book.select("article.bd-article")[0].extract()
    article.clear()
    article.extend([pages[0], contents, *pages[1:]])
    body = book.select("body")[0]
    body.clear()
    body.append(parse('<main class="bd-content"></main>'))
    body.select("main")[0].append(article)
    return str(book)


def main() -> None:
    if not find_chromium():
        sys.exit(MISSING)
    if not is_built() and subprocess.call([sys.executable, ROOT / "run.py", "book"]):
        sys.exit("The book did not build.")
    joined = BUILT / "book" / "_joined.html"  # Every page is one folder deep, so relative paths still hold.
    joined.write_text(joined_book(), encoding="utf-8")
    try:
        with chromium() as browser:
            tab = browser.new_page(viewport={"width": TEXT_WIDTH, "height": 1000}, color_scheme="light")
            tab.emulate_media(media="print")
            load(tab, joined)
            tab.evaluate(SHRINK_TO_FIT)
            tab.pdf(
                path=PDF,
                format="A4",
                margin={"top": "16mm", "bottom": "18mm", "left": "16mm", "right": "16mm"},
                print_background=True,
                display_header_footer=True,
                header_template="<span></span>",
                footer_template=FOOTER,
                outline=True,
                tagged=True,
            )
    finally:
        joined.unlink()
    print(PDF)


if __name__ == "__main__":
    main()
