"""Drive the Chromium that is installed on this machine."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

CANDIDATES = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
]
MISSING = "Chromium was not found. Install it, or set CHROMIUM to the path of Chromium, Chrome or Edge."


def find_chromium() -> str | None:
    candidates = [os.environ["CHROMIUM"]] if os.environ.get("CHROMIUM") else CANDIDATES
    return next(filter(None, map(shutil.which, candidates)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    path = find_chromium()
    if path is None:
        raise SystemExit(MISSING)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


def load(tab: Page, file: Path) -> None:
    """Open a file, and wait until its mathematics is typeset."""
    tab.goto(file.resolve().as_uri(), timeout=120_000)
    tab.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }")
