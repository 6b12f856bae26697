"""The report's 3D view, in Chromium: what it draws, and how it is moved."""

import base64
import re

import h5py
import numpy as np
import pytest
from layouts import load_fitted
from outlines import polygon
from reports import broken_tube, circle, tube

# isort: split
from reports import chromium_fixture, fit_fixture, page_fixture, report_fixture  # noqa: F401

SHAPES = {
    "egg": [
        [[3, 0, -9]],
        *(circle(9 - z * z / 10, z, z / 4) for z in range(-8, 9, 2)),
        [[3, 0, 9]],
    ],
    "ring": tube() + tube(5),
    "cavity": tube(heights=range(0, 14, 2)) + tube(5, (4, 6, 8)),
    "fork": tube(12, (0, 2, 4)) + tube(4, (6, 8, 10), x=-6) + tube(4, (6, 8, 10), x=6),
    "step": tube(10, (0, 1, 2)) + tube(3, (3, 4, 5)),
    "lone": [circle(10, 0)],
    "broken": broken_tube(),
}

MARK = "[parseFloat(node.style.left), parseFloat(node.style.top)]"

PIXELS = """(() => {
  const context = new OffscreenCanvas(120, 80).getContext("2d");
  context.imageSmoothingQuality = "high";
  context.drawImage(viewer.canvas, 0, 0, 120, 80);
  return btoa(String.fromCharCode(...context.getImageData(0, 0, 120, 80).data));
})()"""

AREA = """[viewer.scene.solid, viewer.scene.hole].reduce((sum, { positions, indices }) => {
  for (let t = 0; t < indices.length; t += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(positions, indices[t + k]));
    sum += Math.hypot(...cross(minus(b, a), minus(c, a))) / 2 * viewer.radius ** 2;
  }
  return sum;
}, 0)"""

# A sample's parameter is what its weights make of the knot averages.
SAMPLES = """(() => {
  const { centre, radius, surfaces: [surface] } = readShape(0);
  const places = [surface.knotsU, surface.knotsV].map((knots, i) => {
    const degree = surface.degree[i];
    const average = (k) => knots.slice(k + 1, k + 1 + degree).reduce((a, b) => a + b) / degree;
    return sampleBasis(knots, degree, 1, i ? 128 : 32, true).map(({ first, weights }) =>
      weights.reduce((sum, weight, k) => sum + weight * average(first + k), 0));
  });
  const rows = sampleSurface(surface, 1, 128, true).map((row) => [...row]);
  return { centre, radius, places, rows };
})()"""

NO_WEBGL = """const context = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind) {
  return kind === "2d" ? context.call(this, kind) : null;
};"""


@pytest.fixture(scope="module")
def files(fit):
    return fit(SHAPES, caps="slab")


@pytest.fixture(scope="module")
def shapes(files, report):
    return report(*files, "--stack", "egg")


@pytest.fixture(params=["WebglRenderer", "SoftwareRenderer"])
def view(request, page, shapes):
    source = NO_WEBGL if request.param == "SoftwareRenderer" else ""
    script = page.call("Page.addScriptToEvaluateOnNewDocument", source=source)
    page.open(shapes)
    page.call("Page.removeScriptToEvaluateOnNewDocument", **script)
    assert page.evaluate("viewer.renderer.constructor.name") == request.param
    return page


def pixels(page):
    """The view at 120 by 80, as red, green, blue and opacity from 0 to 1."""
    page.settle()
    return (
        np.frombuffer(base64.b64decode(page.evaluate(PIXELS)), np.uint8).reshape(80, 120, 4) / 255
    )


def covered(page):
    return pixels(page)[..., 3].mean()


def camera(page):
    return page.evaluate(
        "(({ yaw, pitch, zoom, pan }) => [yaw, pitch, zoom, ...pan])(viewer.camera)"
    )


@pytest.mark.parametrize("degrees", [(3, 3), (5, 2), (2, 6)])
def test_the_surface_drawn_is_the_one_stored(page, fit, report, degrees):
    bent = [circle(6 + np.sin(z), 3 * z, np.cos(z), 9 + z) for z in range(7)]
    files = fit({"bent": bent}, "--degree-u", degrees[0], "--degree-v", degrees[1], "--creases=off")
    surface = load_fitted(files[0])["bent"].surfaces[0]
    assert tuple(surface.k) == degrees
    page.open(report(*files))
    drawn = page.evaluate(SAMPLES)
    for places in drawn["places"]:
        assert [places[0], places[-1]] == pytest.approx([0, 1], abs=1e-8)
        assert np.diff(places).max() < 1 / 31
    expected = surface(np.stack(np.meshgrid(*drawn["places"], indexing="ij"), -1))
    points = np.reshape(drawn["rows"], expected.shape) * drawn["radius"] + drawn["centre"]
    assert np.abs(points - expected).max() < 1e-5 * drawn["radius"]


def check_areas(page, surfaces, within):
    page.evaluate("viewer.draw = () => {}")  # a simulated GPU takes long over large stacks
    for name, one in load_fitted(surfaces).items():
        page.show(name)
        assert page.evaluate(AREA) == pytest.approx(one.area if one.surfaces else 0, within), name


def test_caps_close_the_solid_and_nothing_else(page, files, shapes):
    page.open(shapes)
    check_areas(page, files[0], 0.005)


def test_real_organs_are_all_drawn(page, real_data, stackloft, report, tmp_path):
    stackloft("fit", real_data / "organs.h5", "-o", tmp_path / "s.h5", "--backend=cpu")
    page.open(report(tmp_path / "s.h5", real_data / "organs.h5"))
    check_areas(page, tmp_path / "s.h5", 0.02)


def test_open_sections_are_neither_closed_nor_capped(page, fit, report):
    page.open(report(*fit({"gutter": [contour[:13] for contour in tube()]}, "--open")))
    assert page.evaluate(AREA) == pytest.approx(np.pi * 10 * 12, 0.005)
    assert page.evaluate("viewer.scene.contours.indices.length") == 4 * 12 * 2


def test_an_enormous_stack_is_thinned_and_says_so(page, fit, report):
    files = fit({"long": tube(heights=np.arange(420) / 10, count=1000), "short": tube()})
    page.open(report(*files, "--stack", "short"))
    check_areas(page, files[0], 0.005)
    page.show("long")
    assert "coarser sample" in page.text("#caveat")
    assert "Only some of the input points" in page.text("#caveat")


def test_holes_can_be_seen(view):
    def middle():
        return pixels(view)[40, 60]

    for box in ("net", "contours"):
        view.click(f"#show-{box}")
    view.show("cavity")
    red_through = middle()[0]
    view.click("#show-holes")
    assert middle()[0] < min(red_through, middle()[2])
    view.click("#cut")
    assert middle()[0] > middle()[2]
    view.show("ring")
    assert middle()[3] == 1
    view.drag("canvas", 0, 200)
    assert middle()[3] == 0
    assert pixels(view)[40, 60 + 22, 3] == 1


def test_each_layer_is_drawn_until_unticked(view):
    seen = [covered(view)]
    for box in ("surface", "net", "contours"):
        view.click(f"#show-{box}")
        seen.append(covered(view))
    assert seen[0] > 0.15 > seen[1] > seen[2] > seen[3] == 0
    view.click("#show-contours")
    view.show("broken")
    assert covered(view) > 0


def test_losing_webgl_leaves_the_same_picture(page, shapes):
    page.open(shapes)
    before = pixels(page)
    page.evaluate("""new Promise((done) => {
      viewer.canvas.addEventListener("webglcontextlost", () => done());
      viewer.renderer.gl.getExtension("WEBGL_lose_context").loseContext();
    })""")
    after = pixels(page)
    assert page.evaluate("viewer.renderer instanceof SoftwareRenderer")
    inside = (before[..., 3] == 1) & (after[..., 3] == 1)
    assert inside.mean() > 0.15
    assert np.abs(after - before)[inside].mean() < 0.02


def test_the_place_of_a_warning_is_marked(page, fit, report):
    files = fit({"tube": tube(x=40)})
    with h5py.File(files[0], "r+") as file:
        file["stacks/message"][0] = (
            "it crosses near (40, 0, 6); near (x, 1, 2); near (4e+01, -0, 12)"
        )
    page.open(report(*files))
    middle, top = page.each("#marks i", MARK)
    assert middle == pytest.approx([0, 0], abs=0.01)
    six_up = 6 * np.cos(camera(page)[1]) * page.evaluate("viewer.camera.scale / viewer.radius")
    assert top == pytest.approx([0, -six_up], abs=0.01)


def test_a_crossing_that_the_fitter_finds_is_marked_where_it_is(page, fit, report):
    hook = np.add([(0, 0), (60, 0), (60, 2), (2, 2), (2, 50), (0, 50)], [100, -200])
    lower, upper = polygon(hook, 10, 0.5), polygon(hook, 13, 0.5)
    stacks = {"shifted": [lower, np.roll(upper, len(upper) // 3, axis=0)], "fine": [lower, upper]}
    files = fit(stacks, "--align", "none")
    message = load_fitted(files[0])["shifted"].message
    places = np.array([text.split(",") for text in re.findall(r"near \((.*?)\)", message)], float)
    assert len(places) and np.all((places >= [99, -201, 10]) & (places <= [161, -149, 13]))
    page.open(report(*files))
    page.show("shifted")
    right, up, _ = np.array(page.evaluate("viewer.camera.view(1, 0).axes"))
    scale = page.evaluate("viewer.camera.scale / viewer.radius")
    expected = scale * (places - page.evaluate("readShape(0).centre")) @ np.c_[right, -up]
    assert np.array(page.each("#marks i", MARK)) == pytest.approx(expected, abs=0.01)
    page.show("fine")
    assert page.each("#marks i") == []


def test_a_thousand_islands_stay_light(page, fit, report):
    islands = [np.add(circle(1, 0, count=6), [3 * (i % 40), 3 * (i // 40), 0]) for i in range(1000)]
    page.open(report(*fit({"islands": islands})))
    assert "1,000" in page.each("#details dd")
    assert page.evaluate("viewer.scene.solid.indices.length / 3") < 250_000


def test_mouse_and_keys(view):
    start, picture = camera(view), pixels(view)
    view.drag("canvas", 50, -25)
    assert camera(view)[:3] == pytest.approx([start[0] - 0.4, start[1] - 0.2, 1])
    assert np.abs(pixels(view) - picture).max() > 0.3
    view.press("0")
    assert np.array_equal(pixels(view), picture)
    view.press("ArrowLeft")
    view.press("-")
    assert camera(view)[:3] == pytest.approx([start[0] + 0.16, start[1], 0.8])
    view.click("#reset")
    x, y = view.locate("canvas")
    view.call("Input.dispatchMouseEvent", type="mouseWheel", x=x, y=y, deltaX=0, deltaY=347)
    assert covered(view) == pytest.approx(picture[..., 3].mean() / 4, 0.15)
    view.drag("canvas", 100, 0, modifiers=8)  # with Shift
    assert pixels(view)[:, :60, 3].max() == 0


def test_touch(page, shapes):
    def swipe(*steps):
        for kind, fingers in zip(["Start", "Move", "End"], [*steps, []], strict=True):
            points = [{"x": x + dx, "y": y, "id": i} for i, dx in enumerate(fingers)]
            page.call("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=points)
            page.settle()

    page.open(shapes)
    yaw, pitch, *_ = camera(page)
    x, y = page.locate("canvas")
    swipe([0], [50])
    swipe([-40, 40], [-80, 80])
    assert camera(page)[:3] == pytest.approx([yaw - 0.4, pitch, 2], 1e-3)
