#!/usr/bin/env python3
"""Opens the treemap of a module with hostile names in headless Chromium, then zooms and searches.

Usage: scripts/check-treemap.py BINARY [SCREENSHOT.png]
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

OFFLINE = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
HOSTILE = ["</script><b>", "<img src=x onerror=alert(1)>", "<!--<script>"]
# Each function's name, and how many `nop`s it has.
FUNCTIONS = {
    **dict(zip(HOSTILE, [1500, 700, 400], strict=True)),
    **{f"shop::cart::step_{n}": 3000 // n for n in range(1, 13)},
    **{f"core::fmt::write_{n}": 1500 // n for n in range(1, 25)},
    **{f"alloc::vec::grow_{n}": 900 // n for n in range(1, 7)},
}


def module_text() -> str:
    functions = (f'(func (@name "{name}") {"nop " * size})' for name, size in FUNCTIONS.items())
    return f'(module {" ".join(functions)} (data "{"x" * 4000}"))'


def area(page: Page, name: str) -> float:
    box = page.get_by_title(f"{name}: ").bounding_box()
    assert box is not None, name
    return box["width"] * box["height"]


def check(page: Page, screenshot: str | None) -> None:
    for name in HOSTILE:
        assert page.get_by_text(name, exact=True).count() == 1, name
    assert page.locator("b, img").count() == 0
    ratio = area(page, "shop::cart::step_1") / area(page, "shop::cart::step_2")
    assert 1.95 < ratio < 2.05, ratio
    if screenshot:
        page.screenshot(path=screenshot)

    before = area(page, "shop::cart::step_1")
    page.get_by_text("cart::step_1", exact=True).click()
    expect(page.locator("#path button")).to_have_text(["shop.wat", "shop"])
    assert area(page, "shop::cart::step_1") > 2 * before
    page.keyboard.press("Escape")
    expect(page.locator("#path button")).to_have_text(["shop.wat"])

    page.get_by_role("searchbox").fill("</SCRIPT>")
    expect(page.get_by_role("status")).to_contain_text("1 found: 1,504 bytes")
    expect(page.locator(".box:not(.miss):not(.group)")).to_have_text([HOSTILE[0]])
    page.get_by_text(HOSTILE[0], exact=True).click()
    page.get_by_text(HOSTILE[0], exact=True).click()
    expect(page.locator("#path button").last).to_have_text(HOSTILE[0])
    assert page.locator("b, img").count() == 0


def main() -> None:
    binary, screenshot = sys.argv[1], next(iter(sys.argv[2:]), None)
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium") or sys.exit("chromium is not on PATH")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        module, html = Path(folder, "shop.wat"), Path(folder, "shop.html")
        module.write_text(module_text())
        subprocess.run([binary, "size", module, "--html", html], check=True)

        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport={"width": 860, "height": 440})
        events: list[str] = []
        page.on("request", lambda request: events.append(request.url))
        page.on("pageerror", lambda error: events.append(error.message))
        page.on("dialog", lambda dialog: events.append(dialog.message))
        page.goto(html.as_uri())
        check(page, screenshot)
        assert events == [html.as_uri()], events
    print("the treemap shows names as text, loads nothing, zooms and searches")


if __name__ == "__main__":
    main()
