// An orthographic camera that keeps z upright, moved by mouse, touch and keyboard.
"use strict";

const RADIANS_A_PIXEL = 0.008;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { "+": 1.25, "=": 1.25, "-": 0.8 };

class Camera {
  pointers = new Map();
  reach = 1; // the radius that fills the stage before zooming

  constructor(stage, changed) {
    this.stage = stage;
    this.changed = changed;
    const on = (type, handle) => stage.addEventListener(type, handle, { passive: false });
    const onCanvas = (type, handle) => on(type, (e) => e.target.matches("canvas") && handle(e));
    onCanvas("pointerdown", (event) => {
      event.target.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.x, event.y]);
    });
    onCanvas("pointermove", (event) => this.drag(event));
    on("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    onCanvas("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoomAt(Math.exp(-0.002 * pixels), [event.x, event.y]);
    });
    onCanvas("keydown", (event) => this.press(event));
    onCanvas("dblclick", () => this.reset());
    onCanvas("contextmenu", (event) => event.preventDefault());
    this.reset();
  }

  reset() {
    Object.assign(this, { yaw: 0.6, pitch: 0.4, zoom: 1, pan: [0, 0] });
    this.changed();
  }

  // CSS pixels to a unit of the scene.
  get scale() {
    const { clientWidth, clientHeight } = this.stage;
    return (0.47 * this.zoom * Math.min(clientWidth, clientHeight)) / this.reach;
  }

  // `axes` are right, up and towards the viewer; `cut` is the share of the scene cut off in front.
  view(density, cut) {
    const right = [Math.cos(this.yaw), Math.sin(this.yaw), 0];
    const level = Math.cos(this.pitch);
    const towards = [right[1] * level, -right[0] * level, Math.sin(this.pitch)];
    const pixels = (size) => Math.max(Math.round(size * density), 1);
    return {
      axes: [right, cross(towards, right), towards], pan: this.pan, scale: this.scale * density,
      near: cut ? this.reach * (1 - 2 * cut) : 2,
      width: pixels(this.stage.clientWidth), height: pixels(this.stage.clientHeight),
    };
  }

  turn(dx, dy) {
    this.yaw -= dx * RADIANS_A_PIXEL;
    this.pitch = clamp(this.pitch + dy * RADIANS_A_PIXEL, -Math.PI / 2, Math.PI / 2);
    this.changed();
  }

  move(dx, dy) {
    this.pan = [this.pan[0] + dx / this.scale, this.pan[1] - dy / this.scale];
    this.changed();
  }

  // What is under `place`, in the window's coordinates, stays there; by default the middle does.
  zoomAt(factor, place) {
    const { x, y, width, height } = this.stage.getBoundingClientRect();
    const [dx, dy] = place ? [place[0] - x - width / 2, place[1] - y - height / 2] : [0, 0];
    this.move(-dx, -dy);
    this.zoom = clamp(this.zoom * factor, 0.25, 100);
    this.move(dx, dy);
  }

  drag(event) {
    const before = this.pointers.get(event.pointerId);
    if (!before) return;
    const now = [event.x, event.y];
    const [dx, dy] = [now[0] - before[0], now[1] - before[1]];
    this.pointers.set(event.pointerId, now);
    const other = [...this.pointers.values()].find((place) => place !== now);
    if (other) {
      const apart = ([x, y]) => Math.max(Math.hypot(x - other[0], y - other[1]), 1);
      this.move(dx / 2, dy / 2);
      this.zoomAt(apart(now) / apart(before), now.map((value, i) => (value + other[i]) / 2));
    } else if (event.shiftKey || event.buttons > 1) {
      this.move(dx, dy);
    } else {
      this.turn(dx, dy);
    }
  }

  press(event) {
    const arrow = ARROWS[event.key]?.map((sign) => 20 * sign);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (arrow && event.shiftKey) this.move(...arrow);
    else if (arrow) this.turn(...arrow);
    else if (event.key in ZOOM_KEYS) this.zoomAt(ZOOM_KEYS[event.key]);
    else if (event.key === "0") this.reset();
    else return;
    event.preventDefault();
  }
}
