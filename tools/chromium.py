"""Headless Chromium, for the browser tests, the benchmarks and the manual's pictures."""

import os
import shutil

from selenium.webdriver import Chrome, ChromeOptions, ChromeService

_QUIET = (
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
)


def options() -> ChromeOptions:
    os.environ["SE_OFFLINE"] = "true"  # Selenium must not download a browser of its own
    chosen = ChromeOptions()
    names = (os.environ.get("BUSBARN_CHROME", ""), "chromium", "chromium-browser", "google-chrome")
    chosen.binary_location = next((path for name in names if (path := shutil.which(name))), "")
    for flag in ("--headless", *_QUIET):
        chosen.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        chosen.add_argument("--no-sandbox")
    chosen.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return chosen


def start() -> Chrome:
    return Chrome(options(), ChromeService(shutil.which("chromedriver")))
