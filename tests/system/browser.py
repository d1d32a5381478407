"""Headless Chromium, used as a person would: by the words on the page."""

import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select

from harness import wait_until

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
DESKTOP, PHONE = (1280, 860), (375, 740)

# An open dialog is all that can be reached.
FIND_BY_WORDS = """
    const [selector, words] = arguments;
    const root = document.querySelector("dialog[open]") ?? document;
    const found = [...root.querySelectorAll(selector)].find((node) => node.checkVisibility() &&
        [node.getAttribute("aria-label"), node.textContent.trim()].includes(words));
    return found?.control ?? found;
"""


class Browser:
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "deny"})
        self.resize(DESKTOP)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.driver.quit()

    def resize(self, size):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False})

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def text(self, selector="body"):
        return self.script("return [...document.querySelectorAll(arguments[0])]"
                           ".map((node) => node.innerText).join('\\n')", selector)

    def wait_text(self, words, selector="body"):
        wait_until(lambda: words in self.text(selector), f"{words!r} in {selector}")

    def wait_loaded(self):
        busy = "return !document.querySelector('h1') || document.querySelector('[aria-busy], .loading')"
        wait_until(lambda: not self.script(busy), "the page to load")

    def go(self, fragment):
        """To a view of the console, with its data."""
        self.driver.execute_async_script("""
            const [fragment, done] = arguments;
            addEventListener("hashchange", () => done(), { once: true });
            if (location.hash === fragment) dispatchEvent(new Event("hashchange"));
            else location.hash = fragment;""", fragment)
        self.wait_loaded()

    def find(self, selector):
        return wait_until(lambda: self.driver.find_elements(By.CSS_SELECTOR, selector), selector)[0]

    def _use(self, selector, words, action):
        """Tries again when a live page redraws the element under our hand."""
        def used():
            element = self.script(FIND_BY_WORDS, selector, words)
            try:
                return element and (action(element) or True)
            except StaleElementReferenceException:
                return False

        wait_until(used, f"{words!r} among {selector}")

    def press(self, words):
        self._use("main a, button, summary, label", words, lambda element: element.click())

    def type(self, label, *keys):
        self._use("label", label, lambda element: (element.clear(), element.send_keys(*keys)))

    def choose(self, label, option):
        self._use("label", label, lambda element: Select(element).select_by_visible_text(option))

    def keys(self, *keys):
        """To whatever has the focus."""
        webdriver.ActionChains(self.driver, duration=0).send_keys(*keys).perform()

    def complaints(self):
        """What the browser's console got since the last call: errors, and breaches of the policy."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("SEVERE", "WARNING")]
