"""Make docs/picture.png: generated stacks, as the report's 3D view draws them.

Usage: python docs/picture.py build/stackloft    (needs Chromium and Pillow)
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

# Added to the report: draws each view in turn, and lays them side by side in place of the page.
POSTER = """<script>
const ALL = ["surface", "contours", "net"];
const VIEWS = [
  { stack: 0, x: 200, layers: ["contours"], caption: "contours in" },
  { stack: 0, x: 575, layers: ALL, caption: "control net" },
  { stack: 0, x: 950, layers: ["surface"], caption: "surface out" },
  { stack: 2, x: 1275, layers: ["surface", "contours"], caption: "a bottle" },
  { stack: 1, x: 1480, layers: ["surface", "contours"], caption: "a blade", pose: { yaw: -0.6 } },
];
const poster = html("canvas", { width: 1600, height: 540 });
const pen = poster.getContext("2d");
Object.assign(pen, { font: "22px Inter, sans-serif", textAlign: "center", fillStyle: "#98a4b6" });
pen.imageSmoothingQuality = "high";
byId("stage").style = "width: 400px; height: 400px";
for (const { stack, x, layers, caption, pose } of VIEWS) {
  choose(stacks[stack], false);
  for (const layer of ALL) byId(`show-${layer}`).checked = layers.includes(layer);
  Object.assign(viewer.camera, pose);
  viewer.draw();
  pen.drawImage(viewer.canvas, x - 250, 0, 500, 500);
  pen.fillText(caption, x, 515);
}
viewer.scene = null;
poster.style = "position: fixed; inset: 0; background: var(--card)";
document.documentElement.style.overflow = "hidden";
document.body.replaceChildren(poster);
</script>"""


def main(program: Path, folder: Path) -> None:
    def run(*command: object) -> None:
        subprocess.run([str(word) for word in command], cwd=folder, check=True)

    sizes = ["--slices", "14:16", "--points", "36:42"]
    run(program, "generate", "-o", "contours.h5", "--stacks", 3, "--seed", 2, *sizes)
    run(program, "fit", "contours.h5", "-o", "surfaces.h5", "--backend", "cpu")
    run(program, "report", "surfaces.h5", "--contours", "contours.h5", "-o", "report.html")
    page = folder / "report.html"
    page.write_text(page.read_text("utf-8") + POSTER, "utf-8")
    run(
        "chromium",
        "--headless",
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--enable-unsafe-swiftshader",
        "--force-dark-mode",
        *(["--no-sandbox"] if os.geteuid() == 0 else []),
        f"--user-data-dir={folder / 'profile'}",
        "--window-size=1600,540",
        "--screenshot=screen.png",
        page.as_uri(),
    )
    with Image.open(folder / "screen.png") as screen:
        picture = screen.convert("RGB")
    palette = picture.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2)
    picture.quantize(palette=palette).save(Path(__file__).with_suffix(".png"), optimize=True)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), Path(scratch))
