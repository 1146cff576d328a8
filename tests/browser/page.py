"""The app on a loopback port, and a headless Chromium that looks at it."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

from selenium import webdriver
from selenium.common.exceptions import (
    ElementNotInteractableException,
    NoSuchElementException,
    StaleElementReferenceException,
    TimeoutException,
)
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

PATIENCE = 45
NOT_YET = (
    ElementNotInteractableException,
    NoSuchElementException,
    StaleElementReferenceException,
)

CHROMIUM_FLAGS = """--headless --disable-gpu --disable-quic --no-first-run
--disable-background-networking --disable-component-update --disable-sync
--disable-dev-shm-usage""".split()


def program(name):
    """A program's path. Given none, Selenium would try to download one."""
    if path := shutil.which(name):
        return path
    raise RuntimeError(f"{name} is not on PATH. Run `make test-browser`.")


@contextlib.contextmanager
def serve(design="NULL"):
    """Start the app on a free port, and give its address."""
    # The option asks for another address, which the app must not take.
    code = f"""library(dacrm); options(shiny.host = "127.0.0.2")
    shiny::runApp(da_crm_app({design}), launch.browser = FALSE)"""
    with tempfile.NamedTemporaryFile("w+") as log:
        server = subprocess.Popen(["Rscript", "-e", code], stderr=log)
        said = Path(log.name).read_text
        try:
            while not (address := re.search(r"Listening on (\S+)\n", said())):
                if server.poll() is not None:
                    raise RuntimeError(said())
                time.sleep(0.1)
            yield address[1]
        finally:
            server.terminate()
            server.wait()
        if re.search("Error|Warning", said()):
            raise RuntimeError(said())


class Page:
    """What a user can do and see. Hidden text is never returned."""

    def __init__(self, address, folder, width=1366, height=768):
        self.address = address
        self.folder = Path(folder)
        options = webdriver.ChromeOptions()
        options.binary_location = program("chromium")
        for flag in CHROMIUM_FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.add_experimental_option(
            "prefs", {"download.default_directory": str(folder)}
        )
        options.set_capability(
            "goog:loggingPrefs", {"browser": "SEVERE", "performance": "ALL"}
        )
        service = Service(program("chromedriver"))
        self.browser = webdriver.Chrome(service=service, options=options)
        self.resize(width, height)
        self.browser.get(address)

    def close(self):
        self.browser.quit()

    def resize(self, width, height):
        size = dict(width=width, height=height, deviceScaleFactor=1, mobile=False)
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)

    def script(self, code, *arguments):
        return self.browser.execute_script(code, *arguments)

    def until(self, condition, describe=lambda: ""):
        try:
            wait = WebDriverWait(self.browser, PATIENCE, 0.1, NOT_YET)
            return wait.until(lambda _: condition())
        except TimeoutException as cause:
            raise AssertionError(f"Gave up waiting: {describe()}") from cause

    def find(self, selector):
        def shown():
            found = self.browser.find_elements(By.CSS_SELECTOR, selector)
            return next((one for one in found if one.is_displayed()), None)

        return self.until(shown, lambda: selector)

    def text(self, selector):
        code = "return document.querySelector(arguments[0])?.innerText ?? ''"
        return self.script(code, selector)

    def see(self, selector, text):
        self.until(
            lambda: text in self.text(selector),
            lambda: f"{text!r} in {selector}: {self.text(selector)!r}",
        )

    def settle(self):
        """Wait until every result on the open tab is up to date."""
        code = """return [...document.querySelectorAll(
          '.tab-pane.active .shiny-html-output:not([id$=menus])'
        )].every(output => output.querySelector('.result.fresh'))"""
        self.until(lambda: self.script(code), lambda: self.text("main"))

    def field(self, name):
        return self.find(f"[data-name={json.dumps(name)}]")

    def type(self, name, text):
        self.field(name).send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text)

    def choose(self, name, label):
        self.until(lambda: not Select(self.field(name)).select_by_visible_text(label))

    def press(self, selector):
        self.until(lambda: not self.find(selector).send_keys(Keys.ENTER))

    def unfold(self, title):
        path = f"//details[not(@open)]/summary[. = '{title}']"
        for summary in self.browser.find_elements(By.XPATH, path):
            summary.send_keys(Keys.ENTER)

    def keys(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def tab_to(self, selector):
        """Reach an element with the Tab key alone."""
        for _ in range(120):
            if self.script("return document.activeElement.matches(arguments[0])", selector):
                return
            webdriver.ActionChains(self.browser).send_keys(Keys.TAB).perform()
        raise AssertionError(f"The Tab key never reaches {selector}")

    def upload(self, name, path):
        self.browser.find_element(By.ID, name).send_keys(str(path))

    def download(self, link, name):
        self.press(f"a#{link}[href*=download]")
        self.until((self.folder / name).exists, lambda: name)
        return self.folder / name

    def rows(self, selector):
        """The cells of the first table's body."""
        code = """return [...document.querySelector(arguments[0]).rows].map(
          row => [...row.cells].map(cell => cell.innerText))"""
        return self.script(code, f"{selector} tbody")

    def code(self):
        self.press("#show_code")
        self.see("#code", "library(dacrm)")
        code = self.text("#code")
        self.press("#copy_code")
        self.see("#copy_code", "Copied")
        self.keys(Keys.ESCAPE)
        return code

    def overflows(self):
        """Whether anything is wider than its place."""
        return self.script(
            """return [...document.querySelectorAll('html, .inputs, .panel-card')]
            .some(box => box.scrollWidth > box.clientWidth + 1)"""
        )

    def errors(self):
        return [entry["message"] for entry in self.browser.get_log("browser")]

    def requests(self):
        """Every address that the page has asked for."""
        log = self.browser.get_log("performance")
        events = [json.loads(entry["message"])["message"] for entry in log]
        return [
            event["params"].get("request", event["params"])["url"]
            for event in events
            if event["method"]
            in ("Network.requestWillBeSent", "Network.webSocketCreated")
        ]
