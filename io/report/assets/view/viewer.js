// The 3D view: shows the chosen stack, with the layers that are ticked.
"use strict";

// Lines are drawn this much nearer than they are, as a polygon lies just under its curve.
const LINE_LIFT = 0.012;

// The distance of the farthest point from the origin.
function reachOf({ positions }) {
  let most = 0;
  for (let i = 0; i < positions.length; i += 3) {
    most = Math.max(most, positions[i] ** 2 + positions[i + 1] ** 2 + positions[i + 2] ** 2);
  }
  return Math.sqrt(most);
}

// The length of all the segments together.
function lengthOf({ positions, indices }) {
  let sum = 0;
  for (let i = 0; i < indices.length; i += 2) {
    const step = minus(pointAt(positions, indices[i]), pointAt(positions, indices[i + 1]));
    sum += Math.sqrt(dot(step, step));
  }
  return sum;
}

// The places that a message names, as "near (x, y, z)", in the coordinates of the scene.
function placesIn(message, { centre, radius }) {
  return [...message.matchAll(/near \(([^,()]+), ([^,()]+), ([^,()]+)\)/g)]
    .map((match) => times(minus(match.slice(1).map(Number), centre), 1 / radius))
    .filter((place) => place.every(Number.isFinite));
}

class Viewer {
  scene = null;
  pending = false;

  constructor(canvas) {
    const redraw = () => this.redraw();
    this.canvas = canvas;
    this.camera = new Camera(canvas.parentNode, redraw);
    this.renderer = WebglRenderer.open(canvas);
    if (!this.renderer) this.useSoftware();
    canvas.addEventListener("webglcontextlost", () => this.useSoftware());
    this.readTheme();
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.readTheme());
    new ResizeObserver(redraw).observe(this.camera.stage);
    byId("layers").addEventListener("input", redraw);
    byId("reset").addEventListener("click", () => this.resetView());
    document.addEventListener("choose", (event) => this.show(event.detail));
  }

  // A canvas keeps the kind of its first context, so this takes a new one.
  useSoftware() {
    const canvas = this.canvas.cloneNode();
    this.canvas.replaceWith(canvas);
    this.canvas = canvas;
    this.renderer = new SoftwareRenderer(canvas);
    this.redraw();
  }

  readTheme() {
    this.paints = {
      solid: { ball: litBall(themeColour("solid")) }, hole: { ball: litBall(themeColour("hole")) },
      contours: { colour: themeColour("contours") }, net: { colour: themeColour("net") },
    };
    this.redraw();
  }

  resetView() {
    byId("cut").value = 0;
    this.camera.reset();
  }

  show(stack) {
    const shape = stack.drawn ? readShape(stack.index) : null;
    const scene = shape && buildScene(shape);
    const has = (part) => scene?.[part].positions.length > 0;
    this.renderer.forgetScene();
    this.scene = ["solid", "hole", "contours"].some(has) ? scene : null;
    byId("absent").hidden = Boolean(this.scene);
    byId("absent").replaceChildren(...(this.scene ? [] : whyAbsent(stack)));
    const parts = { surface: "solid", contours: "contours", net: "net", holes: "hole" };
    for (const [box, part] of Object.entries(parts)) byId(`show-${box}`).disabled = !has(part);
    if (!this.scene) return;
    this.places = placesIn(stack.message, shape);
    byId("caveat").textContent = [
      this.places.length ? "Rings mark the places that the message names." : "",
      shape.sampled ? "The net is too large for the page: the surface is a coarser sample." : "",
      shape.thinned ? "Only some of the input points are drawn." : "",
    ].join(" ").trim();
    this.radius = shape.radius;
    this.lengths = { contours: lengthOf(scene.contours), net: lengthOf(scene.net) };
    this.camera.reach = Math.max(...Object.values(scene).map(reachOf)) || 1;
    this.resetView();
  }

  // Lines fade where they would be dense enough to hide the surface, and return on zooming in.
  layers() {
    const ticked = (box) => byId(`show-${box}`).checked && !byId(`show-${box}`).disabled;
    const { scale, reach } = this.camera;
    const fade = (part, ink) => clamp((ink * scale * reach ** 2) / this.lengths[part], 0.2, 1);
    const spacing = (3 * scale * this.lengths.contours) / this.scene.contours.positions.length;
    const layer = (part, opacity, dots) =>
      ({ geometry: this.scene[part], ...this.paints[part], opacity, dots });
    return [
      ticked("surface") && layer("hole", 1),
      ticked("surface") && layer("solid", ticked("holes") ? 0.45 : 1),
      ticked("net") && layer("net", 0.7 * fade("net", 0.8)),
      ticked("contours") && layer("contours", fade("contours", 2), spacing && spacing < 8 ? 0 : 3),
    ].filter((one) => one && one.geometry.positions.length);
  }

  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      if (this.scene) this.draw();
    });
  }

  draw() {
    const view = this.camera.view(this.renderer.density, Number(byId("cut").value));
    if (this.canvas.width !== view.width) this.canvas.width = view.width;
    if (this.canvas.height !== view.height) this.canvas.height = view.height;
    this.renderer.draw(view, this.layers());
    this.drawOverlay(view);
  }

  drawOverlay({ axes: [right, up], pan }) {
    const { scale } = this.camera;
    byId("marks").replaceChildren(...this.places.map((place) => {
      const [x, y] = [dot(place, right) + pan[0], dot(place, up) + pan[1]];
      return html("i", { style: `left: ${x * scale}px; top: ${-y * scale}px` });
    }));
    byId("axes").replaceChildren(...["x", "y", "z"].flatMap((name, i) => [
      svg("line", { x2: 22 * right[i], y2: -22 * up[i] }),
      svg("text", { x: 31 * right[i], y: -31 * up[i] }, name),
    ]));
    const pixelsAUnit = scale / this.radius;
    const length = roundUp(60 / pixelsAUnit);
    byId("ruler").style.width = `${length * pixelsAUnit}px`;
    byId("ruler").textContent = Number.isFinite(length) ? measure(length, lengthUnit()) : "";
  }
}
