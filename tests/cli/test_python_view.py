"""The 3D view for notebooks, in a browser."""

import io
from html.parser import HTMLParser

import numpy as np
import pytest
from browser import CHROMIUM, Browser
from PIL import Image
from python_package import cylinder, fit, sl

NAME = """"></iframe></script></head><img src=x onerror=alert(1)> &amp; é"""


def test_a_notebook_gets_one_sandboxed_frame_whatever_the_name():
    tags = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    solid = fit(cylinder(), name=NAME)
    parser.feed(solid._repr_html_())
    ((tag, attributes),) = tags
    assert (tag, attributes["sandbox"]) == ("iframe", "allow-scripts")
    assert attributes["srcdoc"] == solid.view().html


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_the_view_draws_a_solid_and_shows_its_name_as_text(tmp_path):
    solids = sl.fit_many({NAME: cylinder(), "empty": []}, backend="cpu")
    sl.view(solids).save(tmp_path / "view.html")
    browser = Browser(tmp_path / "profile")
    try:
        browser.resize(900, 520)
        browser.open(tmp_path / "view.html")
        assert browser.evaluate("document.querySelector('#details .given').textContent") == NAME
        assert browser.evaluate("document.documentElement.scrollHeight") <= 520
        picture = np.asarray(Image.open(io.BytesIO(browser.screenshot())).convert("RGB"), int)
        assert np.ptp(picture[150:250, 230:330], axis=2).mean() > 20  # coloured, and not the stage
        browser.evaluate("byId('next-shape').click()")
        assert browser.evaluate("byId('absent').textContent") == "This stack has no points."
        assert not browser.told("Runtime.exceptionThrown")
    finally:
        browser.close()
