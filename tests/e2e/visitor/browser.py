"""Headless Chromium, which finds things on the page by the words that a person would read."""

import os
import shutil

from harness import wait_for
from selenium import webdriver
from selenium.common import exceptions
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--no-proxy-server",
         "--disable-dev-shm-usage", "--lang=en-US",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
REDRAWN = (exceptions.StaleElementReferenceException, exceptions.ElementClickInterceptedException)


class Browser:
    def __init__(self, folder):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        options.ignore_local_proxy_environment_variables()
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        for flag in [*FLAGS, *as_root, f"--user-data-dir={folder}"]:
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        service = Service(shutil.which("chromedriver"), env=os.environ | {"TZ": "UTC"})
        self.driver = webdriver.Chrome(service=service, options=options)
        self.run = self.driver.execute_script
        self.emulate()

    def emulate(self, width=1280, height=900, scheme="light"):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": width < 600})
        self.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})

    def open(self, url):
        self.driver.get(url)

    def errors(self):
        """What the console has complained of since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")
                if entry["level"] in ("SEVERE", "WARNING")]

    def text(self, selector="body"):
        return self.run("return document.querySelector(arguments[0])?.innerText ?? ''", selector)

    def wait_text(self, text, selector="body"):
        try:
            wait_for(lambda: text in self.text(selector), f"{text!r} in {selector}")
        except AssertionError as error:
            raise AssertionError(f"{error}; it shows:\n{self.text()}\n{self.errors()}") from None

    def find(self, path):
        """By XPath; within the topmost dialog, if one is open."""
        def found():
            scopes = self.driver.find_elements(By.CSS_SELECTOR, "body, dialog[open]")
            try:
                return scopes[-1].find_elements(By.XPATH, path)
            except REDRAWN:
                return []

        return wait_for(found, path)[0]

    def click(self, label, card=""):
        """A button or a link; in the card whose text has `card`, if that is given."""
        scope = f".//section[contains(., '{card}')]" if card else "."

        def clicked():
            try:
                element = self.find(f"{scope}//*[self::button or self::a]"
                                    f"[starts-with(normalize-space(), '{label}')]")
                self.run("arguments[0].scrollIntoView({block: 'center'})", element)
                element.click()
                return True
            except REDRAWN:
                return False

        wait_for(clicked, f"a click on {label}")

    def field(self, label):
        return self.find(f".//label[starts-with(span, '{label}')]/*[self::input or self::select]")

    def fill(self, label, text):
        self.field(label).clear()
        self.field(label).send_keys(text)

    def close(self):
        self.driver.quit()
