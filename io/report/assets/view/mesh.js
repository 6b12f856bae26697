// Triangles and line segments, gathered into the arrays that a renderer takes.
"use strict";

class Mesh {
  positions = [];
  indices = [];

  // Returns the index of the first point added.
  addPoints(flat) {
    const first = this.positions.length / 3;
    for (let i = 0; i < flat.length; i++) this.positions.push(flat[i]);
    return first;
  }

  addLine(first, count, stride, closed) {
    for (let i = 1; i < count; i++) this.indices.push(first + (i - 1) * stride, first + i * stride);
    if (closed && count > 2) this.indices.push(first + (count - 1) * stride, first);
  }

  addQuad(corners) {
    const a = this.addPoints(corners.flat());
    this.indices.push(a, a + 1, a + 2, a, a + 2, a + 3);
  }

  // The last point of a closed row repeats its first, and is left out so that the seam is smooth.
  addGrid(rows, closed) {
    const steps = rows[0].length / 3 - 1;
    const width = closed ? steps : steps + 1;
    rows.forEach((row, i) => {
      const here = this.addPoints(row.subarray(0, 3 * width));
      const before = here - width;
      for (let j = 0; i > 0 && j < steps; j++) {
        const next = (j + 1) % width;
        this.indices.push(before + j, before + next, here + next, before + j, here + next, here + j);
      }
    });
  }

  finishLines() {
    return { positions: new Float32Array(this.positions), indices: new Uint32Array(this.indices) };
  }

  // A normal is the sum of its triangles' areas, which also serves at a pole.
  finishTriangles() {
    const { positions, indices } = this.finishLines();
    const normals = new Float32Array(positions.length);
    for (let t = 0; t < indices.length; t += 3) {
      const corner = pointAt(positions, indices[t]);
      const area = cross(minus(pointAt(positions, indices[t + 1]), corner),
        minus(pointAt(positions, indices[t + 2]), corner));
      for (let k = 0; k < 3; k++) {
        for (let axis = 0; axis < 3; axis++) normals[3 * indices[t + k] + axis] += area[axis];
      }
    }
    for (let i = 0; i < normals.length; i += 3) {
      const length = Math.sqrt(normals[i] ** 2 + normals[i + 1] ** 2 + normals[i + 2] ** 2) || 1;
      for (let axis = 0; axis < 3; axis++) normals[i + axis] /= length;
    }
    return { positions, normals, indices };
  }
}
