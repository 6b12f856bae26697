// Draws what webgl.js draws, pixel by pixel with a depth buffer, where there is no WebGL.
"use strict";

class SoftwareRenderer {
  density = 1;

  constructor(canvas) {
    this.context = canvas.getContext("2d");
  }

  forgetScene() {}

  draw(view, layers) {
    this.view = view;
    this.image = new ImageData(view.width, view.height);
    this.depths = new Float32Array(view.width * view.height).fill(-Infinity);
    for (const layer of layers) {
      const points = this.project(layer.geometry.positions);
      if (layer.ball) this.drawTriangles(points, layer);
      else this.drawLines(points, layer);
    }
    this.context.putImageData(this.image, 0, 0);
  }

  // To the right, up and towards the viewer.
  turn(vectors) {
    const turned = new Float32Array(vectors.length);
    this.view.axes.forEach(([x, y, z], axis) => {
      for (let i = 0; i < vectors.length; i += 3) {
        turned[i + axis] = x * vectors[i] + y * vectors[i + 1] + z * vectors[i + 2];
      }
    });
    return turned;
  }

  // To column, row and nearness, with the centres of pixels at whole numbers.
  project(positions) {
    const { pan, scale, width, height } = this.view;
    const points = this.turn(positions);
    for (let i = 0; i < points.length; i += 3) {
      points[i] = (width - 1) / 2 + (points[i] + pan[0]) * scale;
      points[i + 1] = (height - 1) / 2 - (points[i + 1] + pan[1]) * scale;
    }
    return points;
  }

  blend(pixel, bytes, start, opacity) {
    const { data } = this.image;
    const behind = (data[4 * pixel + 3] / 255) * (1 - opacity);
    for (let i = 0; i < 3; i++) {
      const sum = bytes[start + i] * opacity + data[4 * pixel + i] * behind;
      data[4 * pixel + i] = sum / (opacity + behind);
    }
    data[4 * pixel + 3] = 255 * (opacity + behind);
  }

  drawTriangles(points, { geometry: { normals, indices }, ball, opacity }) {
    const facing = this.turn(normals);
    const shades = new Int32Array(this.depths.length).fill(-1);
    for (let t = 0; t < indices.length; t += 3) {
      this.fillTriangle(points, facing, shades, 3 * indices[t], 3 * indices[t + 1], 3 * indices[t + 2]);
    }
    shades.forEach((shade, pixel) => shade >= 0 && this.blend(pixel, ball, 4 * shade, opacity));
  }

  // Where the triangle a, b, c is nearest so far, notes which pixel of the lit ball shades it.
  fillTriangle(p, facing, shades, a, b, c) {
    const { width, height, near } = this.view;
    const bx = p[b] - p[a], by = p[b + 1] - p[a + 1], cx = p[c] - p[a], cy = p[c + 1] - p[a + 1];
    const area = bx * cy - cx * by;
    const left = Math.max(Math.ceil(Math.min(p[a], p[b], p[c])), 0);
    const right = Math.min(Math.max(p[a], p[b], p[c]), width - 1);
    const top = Math.max(Math.ceil(Math.min(p[a + 1], p[b + 1], p[c + 1])), 0);
    const bottom = Math.min(Math.max(p[a + 1], p[b + 1], p[c + 1]), height - 1);
    for (let y = top; area && y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const wb = ((x - p[a]) * cy - cx * (y - p[a + 1])) / area;
        const wc = (bx * (y - p[a + 1]) - (x - p[a]) * by) / area;
        const wa = 1 - wb - wc;
        const depth = wa * p[a + 2] + wb * p[b + 2] + wc * p[c + 2];
        const pixel = y * width + x;
        if (Math.min(wa, wb, wc) < -1e-6 || depth > near || depth <= this.depths[pixel]) continue;
        const nx = wa * facing[a] + wb * facing[b] + wc * facing[c];
        const ny = wa * facing[a + 1] + wb * facing[b + 1] + wc * facing[c + 1];
        const nz = wa * facing[a + 2] + wb * facing[b + 2] + wc * facing[c + 2];
        const middle = (BALL_SIZE - 1) / 2;
        const reach = (nz < 0 ? -middle : middle) / (Math.sqrt(nx * nx + ny * ny + nz * nz) || 1);
        this.depths[pixel] = depth;
        shades[pixel] = Math.round(middle + ny * reach) * BALL_SIZE + Math.round(middle + nx * reach);
      }
    }
  }

  drawLines(p, { geometry: { indices }, colour, opacity, dots }) {
    const { width, height, near } = this.view;
    const bytes = times(colour, 255);
    const plot = (x, y, depth) => {
      const pixel = Math.round(y) * width + Math.round(x);
      const inside = x >= 0 && x <= width - 1 && y >= 0 && y <= height - 1 && depth <= near;
      if (inside && depth + LINE_LIFT >= this.depths[pixel]) this.blend(pixel, bytes, 0, opacity);
    };
    for (let i = 0; i < indices.length; i += 2) {
      const a = 3 * indices[i], b = 3 * indices[i + 1];
      const dx = p[b] - p[a], dy = p[b + 1] - p[a + 1], dz = p[b + 2] - p[a + 2];
      // One pixel to each whole column or row crossed, so that short segments do not pile up.
      const [axis, run, size] = Math.abs(dx) > Math.abs(dy) ? [0, dx, width] : [1, dy, height];
      const last = Math.min(Math.max(p[a + axis], p[b + axis]), size);
      for (let k = Math.max(Math.ceil(Math.min(p[a + axis], p[b + axis])), 0); k < last; k++) {
        const share = (k - p[a + axis]) / run;
        plot(p[a] + share * dx, p[a + 1] + share * dy, p[a + 2] + share * dz);
      }
    }
    for (let i = 0; dots && i < p.length; i += 3) {
      for (let k = 0; k < dots * dots; k++) {
        const offset = (dots - 1) / 2;
        plot(p[i] + (k % dots) - offset, p[i + 1] + Math.floor(k / dots) - offset, p[i + 2]);
      }
    }
  }
}
