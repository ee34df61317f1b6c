"""Open every page of the built book in Chromium, from file://, and look for what would trouble a reader."""

import socket
from collections import Counter, defaultdict
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import pytest
from bs4 import BeautifulSoup

from book._ext.offline import copy_mathjax
from tools.chromium import load
from tools.pages import all_pages, table_of_contents

WIDTHS = [1280, 390]
IN_THE_PAGE = Path(__file__).with_name("page_faults.js").read_text(encoding="utf-8")


def file_in(book, url):
    """The file of the book that a URL means, or None if it points anywhere else."""
    parts = urlsplit(url)
    file = Path(url2pathname(parts.path)).resolve()
    return file if parts.scheme == "file" and file.is_relative_to(book.resolve()) else None


@cache
def anchors(file):
    page = BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")
    return Counter(element["id"] for element in page.select("[id]"))


def is_dead(book, url):
    """Whether a link leads to no place, or to two. Links to the web are not followed."""
    if urlsplit(url).scheme in ("http", "https", "mailto"):
        return False
    file, anchor = file_in(book, url), unquote(urlsplit(url).fragment)
    return not (file and file.is_file()) or (bool(anchor) and anchors(file)[anchor] != 1)


def faults(browser, book, name):
    found = defaultdict(set)

    def keep_inside(route):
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


def test_every_page_is_in_the_table_of_contents():
    assert sorted(table_of_contents()) == sorted(f"{page.parent.name}/{page.stem}" for page in all_pages())


@pytest.mark.parametrize("name", [*table_of_contents(), "genindex", "search"])
def test_the_page_has_no_fault(browser, built_book, name):
    assert faults(browser, built_book, name) == {}


@pytest.fixture(scope="module")
def faults_of(browser, tmp_path_factory):
    """The faults of a small page with the book's MathJax."""
    book = tmp_path_factory.mktemp("outside") / "book"
    copy_mathjax(SimpleNamespace(outdir=book), None)
    (book.parent / "outside.js").touch()
    (book / "other.html").write_text('<p id="once"></p><p id="twice"></p><p id="twice"></p>')
    head = """<!doctype html>
        <script>MathJax = {tex: {packages: {"[-]": ["noundefined"]}}}</script>
        <script defer src="_static/mathjax/tex-chtml-full.js"></script>"""

    def check(body):
        (book / "page.html").write_text(
            f'{head}<main style="overflow: clip"><article>{body}</article></main>'
        )
        return faults(browser, book, "page")

    return check


def test_a_sound_page_has_no_fault(faults_of):
    assert not faults_of(
        r'<span class="math">\(\beta\)</span> <code>\beta</code> <a href="other.html#once">link</a>'
        '<div style="overflow: auto"><p style="width: 2000px">wide, but it scrolls</p></div>'
    )


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<script src="../outside.js"></script>', {"request": 1}),
        (r"\(\frac{1}\) \(\nosuchmacro\) <p>$R_0$</p> <p>\beta</p>", {"formula": 4}),
        ('<a href="gone.html"></a> <img src="gone.png"> <a href="../outside.js"></a>', {"link": 3}),
        ('<a href="#gone"></a> <a href="other.html#gone"></a> <a href="other.html#twice"></a>', {"link": 3}),
        ("<script>missing()</script>", {"script": 1}),
        ('<details><p style="width: 500px">folded</p></details>', {"spill at 390": 1}),
        ('</article></main><p style="width: 1400px">wide</p>', {"spill at 390": 1, "spill at 1280": 1}),
    ],
)
def test_each_fault_is_seen(faults_of, body, expected):
    assert {kind: len(seen) for kind, seen in faults_of(body).items()} == expected


def test_a_request_to_a_server_is_seen(faults_of):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/font.css"
        assert faults_of(f'<link rel="stylesheet" href="{url}">') == {"request": [url]}
