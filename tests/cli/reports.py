"""What the tests of `report` share: small stacks, the page's data, and a browser on the page."""

import json
import re

import numpy as np
import pytest
from browser import CHROMIUM, Browser
from layouts import save_stacks
from outlines import ellipse


def circle(radius, z, x=0.0, count=24):
    return ellipse(z, radius, count=count) + np.array([x, 0, 0])


def tube(radius=10.0, heights=(0, 4, 8, 12), **keywords):
    return [circle(radius, z, **keywords) for z in heights]


def broken_tube():
    contours = tube()
    contours[1][3, 0] = np.nan
    return contours


def blocks(page):
    """The page's blocks of JSON, by name."""
    found = re.findall(r'id="data-([\w-]+)">([^<]*)</script>', page.read_text(encoding="utf-8"))
    return {name: json.loads(text) for name, text in found}


@pytest.fixture(name="fit", scope="module")
def fit_fixture(stackloft, tmp_path_factory):
    """Fit {name: contours} in a new folder, and return the paths of the surfaces and contours."""

    def run(stacks, *options, **attributes):
        folder = tmp_path_factory.mktemp("report")
        contours = save_stacks(folder / "contours.h5", stacks, **attributes)
        surfaces = folder / "surfaces.h5"
        done = stackloft("fit", contours, "-o", surfaces, "--backend=cpu", *options, expect=None)
        assert done.returncode in (0, 3), done.stderr
        return surfaces, contours

    return run


@pytest.fixture(name="report", scope="module")
def report_fixture(stackloft, tmp_path_factory):
    """Write a report, and return its path."""

    def run(surfaces, contours=None, *options):
        page = tmp_path_factory.mktemp("page") / "report.html"
        stackloft(
            "report",
            surfaces,
            "-o",
            page,
            *(["--contours", contours] if contours else []),
            *options,
        )
        return page

    return run


class Page(Browser):
    """A browser that acts as a person does, through real input events."""

    def each(self, selector, expression="node.textContent"):
        nodes = f"[...document.querySelectorAll({json.dumps(selector)})]"
        return self.evaluate(f"{nodes}.map((node) => {expression})")

    def text(self, selector):
        return "".join(self.each(selector))

    def locate(self, selector):
        """Scroll to the element, and return its middle."""
        node = f"document.querySelector({json.dumps(selector)})"
        self.evaluate(f"{node}.scrollIntoView({{block: 'center'}})")
        box = self.evaluate(f"{node}.getBoundingClientRect().toJSON()")
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, selector, dx, dy, **more):
        x, y = self.locate(selector)
        steps = [("Pressed", x, y), ("Moved", x + dx, y + dy), ("Released", x + dx, y + dy)]
        for kind, x, y in steps:
            event = {"x": x, "y": y, "button": "left", "clickCount": 1, **more}
            self.call("Input.dispatchMouseEvent", type=f"mouse{kind}", **event)
        self.settle()

    def click(self, selector):
        self.drag(selector, 0, 0)

    def press(self, key, times=1):
        for kind in ["keyDown", "keyUp"] * times:
            self.call("Input.dispatchKeyEvent", type=kind, key=key)
        self.settle()

    def search(self, words):
        self.evaluate("byId('search').focus(); byId('search').select()")
        self.call("Input.insertText", text=words)

    def names(self):
        return self.each("#rows td:nth-child(2)")

    def show(self, name):
        self.evaluate(f"choose(stacks.find((stack) => stack.name === {json.dumps(name)}))")
        self.settle()

    def complaints(self):
        """Errors, dialogs, and requests for anything but the page itself."""
        urls = [event["request"]["url"] for event in self.told("Network.requestWillBeSent")]
        entries = [event["entry"] for event in self.told("Log.entryAdded")]
        return [
            *(url for url in urls[1:] if url != "data:,"),
            *(e for e in entries if e["level"] == "error" or "INVALID_" in e["text"]),
            *self.told("Runtime.exceptionThrown"),
            *self.told("Runtime.consoleAPICalled"),
            *self.told("Page.javascriptDialogOpening"),
        ]


@pytest.fixture(name="chromium", scope="module")
def chromium_fixture(tmp_path_factory):
    if not CHROMIUM:
        pytest.skip("Chromium is not installed")
    page = Page(tmp_path_factory.mktemp("profile"))
    yield page
    page.close()


@pytest.fixture(name="page")
def page_fixture(chromium):
    """The browser, which must have nothing to complain of by the end of the test."""
    chromium.resize(1000, 600)
    chromium.set_scheme("light")
    yield chromium
    assert not chromium.complaints(), chromium.complaints()
