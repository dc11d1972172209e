"""`make docs`: the page of `a627x check` for the sample capture, as Chromium shows it."""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from ..capture import check_capture
from ..capture.sample import write_sample
from ..report.page.html import as_html
from ..spec import InputError
from .report import run_main
from .waveforms import FOLDER


def main() -> int:
    """Write the whole page, and its chart alone."""
    if not (chromium := shutil.which("chromium")):
        raise InputError("the screenshots need Chromium: apt install chromium")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        write_sample(sample := Path(folder) / "sample.sr")
        browser = driver.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1100, "height": 800})
        page.set_content(as_html(check_capture(sample, "a6279")))
        page.locator("#chart").screenshot(path=FOLDER / "chart.png")
        page.screenshot(path=FOLDER / "check.png", full_page=True)
    print(f"wrote chart.png and check.png in {FOLDER}")
    return 0


if __name__ == "__main__":
    run_main(main)
