"""Build some pages alone, as strictly as the book, and take screenshots of them."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tools.chromium import chromium, load
from tools.faults import faults
from tools.pages import ROOT, all_pages, find_page

PROBLEM = re.compile(r"\b(WARNING|ERROR|CRITICAL): ")
MISSING = re.compile(
    r"(?:target not found|undefined label|unknown document|Unknown source document):? '(.+?)'"
)
COLOUR = re.compile(r"\x1b\[[\d;]*m")
SLICE_HEIGHT = 1600


def points_elsewhere(warning: str, pages: list[Path]) -> bool:
    """Whether a warning is only about a page that was left out, or about a label on one."""
    missing = MISSING.search(warning)
    if not missing:
        return False
    if "document" in missing[0] or ".md" in missing[1] or "/" in missing[1]:
        return Path(missing[1].split("#")[0]).stem not in [page.stem for page in pages]
    label = re.compile(rf"\({re.escape(missing[1])}\)=|(name|label): {re.escape(missing[1])}\s")
    return any(label.search(page.read_text(encoding="utf-8")) for page in all_pages() if page not in pages)


def build(pages: list[Path], out: Path) -> bool:
    pages = list(dict.fromkeys([*pages, find_page("bibliography")]))
    root, *others = (f"{page.parent.name}/{page.stem}" for page in pages)
    toc = {"format": "jb-book", "root": root} | (
        {"chapters": [{"file": o} for o in others]} if others else {}
    )
    out.mkdir(parents=True, exist_ok=True)
    (out / "_toc.yml").write_text(json.dumps(toc))
    jupyter_book = shutil.which("jupyter-book", path=Path(sys.executable).parent) or "jupyter-book"
    command = [
        jupyter_book,
        "build",
        f"{ROOT}",
        "--all",
        "-q",
        f"--toc={out}/_toc.yml",
        f"--path-output={out}",
    ]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    is_clean = result.returncode == 0
    for line in COLOUR.sub("", result.stderr).splitlines():
        if points_elsewhere(line, pages):
            line = f"Left for the whole build: {PROBLEM.split(line)[-1]}"
        elif PROBLEM.search(line):
            is_clean = False
        print(line)
    return is_clean


def take_screenshots(file: Path, out: Path, width: int, is_dark: bool) -> None:
    name = f"{file.stem}-{width}{'-dark' if is_dark else ''}"
    for old in out.glob(f"{name}-[0-9]*.png"):
        old.unlink()
    with chromium() as browser:
        tab = browser.new_page(
            viewport={"width": width, "height": 900}, color_scheme="dark" if is_dark else "light"
        )
        for kind, seen in faults(browser, file.parents[1], f"{file.parent.name}/{file.stem}").items():
            if kind != "link":  # The other pages and the downloads are not in a preview.
                print(f"The browser tests will fail ({kind}): {seen}")
        load(tab, file)
        height = tab.evaluate("document.documentElement.scrollHeight")
        for number, top in enumerate(range(0, height, SLICE_HEIGHT), start=1):
            path = out / f"{name}-{number:02}.png"
            tab.screenshot(
                path=path, full_page=True, clip={"x": 0, "y": top, "width": width, "height": SLICE_HEIGHT}
            )
            print(path)


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.py preview", description=__doc__)
    parser.add_argument("pages", nargs="+", type=find_page, help="such as notebooks/masks.md, or masks")
    parser.add_argument(
        "--out", type=Path, default=ROOT / "_build" / "preview", help="the folder to build in"
    )
    parser.add_argument("--shots", action="store_true", help="take screenshots, in slices")
    parser.add_argument("--width", type=int, default=1280, help="of the screenshots, in pixels")
    parser.add_argument("--dark", action="store_true", help="take the screenshots in dark mode")
    parser.add_argument("--no-build", action="store_true", help="take screenshots of the last preview")
    options = parser.parse_args()
    out = options.out.resolve()
    if not options.no_build and not build(options.pages, out):
        sys.exit("The preview failed.")
    for page in options.pages:
        file = out / "_build" / "html" / page.parent.name / f"{page.stem}.html"
        print(file)
        if options.shots or options.no_build:
            take_screenshots(file, out, options.width, options.dark)


if __name__ == "__main__":
    main()
