"""Pictures that the report draws, taken with headless Chromium."""

import json
import os
import subprocess

from PIL import Image
from studio import Studio, keep

SIDE = 520  # pixels of one view, with its caption

# Added to a report: draws views of its stacks side by side, in place of the page.
VIEW = """
const poster = html("canvas", { width: SIDE * VIEWS.length, height: SIDE });
const pen = poster.getContext("2d");
Object.assign(pen, { font: "22px Inter, sans-serif", textAlign: "center", fillStyle: "#98a4b6" });
pen.imageSmoothingQuality = "high";
const size = SIDE - 40;
byId("stage").style = `width: ${size}px; height: ${size}px`;
VIEWS.forEach(({ stack, layers, caption, camera }, place) => {
  choose(stacks[stack], false);
  for (const layer of ["surface", "contours", "net", "holes"]) {
    byId(`show-${layer}`).checked = layers.includes(layer);
  }
  Object.assign(viewer.camera, camera);
  viewer.draw();
  pen.drawImage(viewer.canvas, SIDE * place + 20, 5, size, size);
  pen.fillText(caption, SIDE * (place + 0.5), SIDE - 14);
});
viewer.scene = null;
poster.style = "position: fixed; inset: 0; background: var(--card)";
document.body.replaceChildren(poster);
"""


def screenshot(studio: Studio, script: str, width: int, height: int) -> Image.Image:
    """Of the report of the last fit, after `script` has run in it."""
    studio.run("report", "surfaces.h5", "--contours", "contours.h5", "-o", "report.html")
    page = studio.folder / "report.html"
    page.write_text(page.read_text("utf-8") + f"<script>{script}</script>", "utf-8")
    command = [
        "chromium",
        "--headless",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--enable-unsafe-swiftshader",
        "--force-dark-mode",
        "--hide-scrollbars",
        *(["--no-sandbox"] if os.geteuid() == 0 else []),  # its sandbox does not run as root
        f"--user-data-dir={studio.folder / 'profile'}",
        f"--window-size={width},{height}",
        "--screenshot=screen.png",
        page.as_uri(),
    ]
    subprocess.run(command, cwd=studio.folder, check=True, capture_output=True)
    with Image.open(studio.folder / "screen.png") as screen:
        return screen.convert("RGB")


def draw(studio: Studio, *views: dict[str, object]) -> list[Image.Image]:
    script = f"const SIDE = {SIDE}, VIEWS = {json.dumps(views)};{VIEW}"
    poster = screenshot(studio, script, SIDE * len(views), SIDE + 200)
    return [poster.crop((SIDE * n, 0, SIDE * (n + 1), SIDE)) for n in range(len(views))]


def side_by_side(views: list[Image.Image], widths: list[int]) -> Image.Image:
    """The middle of each view."""
    whole = Image.new("RGB", (sum(widths), SIDE))
    for n, (view, width) in enumerate(zip(views, widths, strict=True)):
        whole.paste(
            view.crop(((SIDE - width) // 2, 0, (SIDE + width) // 2, SIDE)), (sum(widths[:n]), 0)
        )
    return whole


def overview(studio: Studio) -> None:
    studio.take_phantom()
    studio.fit()
    front = {"yaw": 0.15, "pitch": 0.3, "zoom": 1.15}
    medical = draw(
        studio,
        {"stack": 0, "layers": ["contours"], "caption": "contours in", "camera": front},
        {"stack": 0, "layers": ["surface"], "caption": "one solid out", "camera": front},
        {
            "stack": 2,
            "layers": ["surface", "contours", "holes"],
            "caption": "a hollow organ",
            "camera": {"zoom": 0.7},
        },
    )
    sizes = ["--slices", "14:16", "--points", "36:42"]
    studio.run("generate", "-o", "contours.h5", "--stacks", 3, "--seed", 2, *sizes)
    studio.fit()
    made = draw(
        studio,
        {"stack": 2, "layers": ["surface", "net"], "caption": "a control net"},
        {
            "stack": 1,
            "layers": ["surface", "contours"],
            "caption": "a blade",
            "camera": {"yaw": -0.6},
        },
    )
    keep(side_by_side(medical + made, [420, 420, 340, 230, 190]), "overview", 256)


def branches(studio: Studio) -> None:
    studio.take_phantom("Airway")
    close = {"stack": 0, "camera": {"yaw": 0.15, "pitch": -0.25, "zoom": 1.3, "pan": [0, 0.08]}}
    studio.fit("--branches", "step")
    before = draw(
        studio,
        close | {"layers": ["contours"], "caption": "the contours"},
        close | {"layers": ["surface"], "caption": "--branches step"},
    )
    studio.fit()
    after = draw(
        studio, close | {"layers": ["surface"], "caption": "--branches blend, the default"}
    )
    keep(side_by_side(before + after, [SIDE] * 3), "branches", 256)


def report(studio: Studio) -> None:
    studio.take_phantom()
    studio.fit()
    script = """choose(stacks[0], false);
        byId("show-net").checked = false;
        Object.assign(viewer.camera, { yaw: 0.15, pitch: 0.3, zoom: 1.05 });
        viewer.draw();"""
    keep(screenshot(studio, script, 1200, 1200), "report", 256)
