// From the geometry of one stack, as io/report/shape.c writes it, to what a renderer draws.
// Coordinates are scaled so that the bounding box has its corners on the unit sphere.
"use strict";

const MOST_SAMPLES = 120000;

// Undoes sl_json_pack() in io/file/json.h.
function unpack(text, width, scale) {
  const values = [];
  let value = 0;
  let place = 1;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    const digit = code === 48 ? 29 : code - 63;
    value += (digit & 31) * place;
    place *= 32;
    if (digit < 32) {
      const step = value % 2 ? -(value + 1) / 2 : value / 2;
      values.push(step + (values.length < width ? 0 : values[values.length - width]));
      value = 0;
      place = 1;
    }
  }
  return Float64Array.from(values).map((count) => count * scale);
}

function readShape(index) {
  const shape = readBlock(`shape-${index}`);
  const points = (text) => unpack(text, 3, 1 / shape.pointSteps);
  const knots = (text) => unpack(text, 1, 1 / shape.knotSteps);
  return {
    ...shape,
    surfaces: shape.surfaces.map((surface) => ({
      ...surface, knotsU: knots(surface.knotsU), knotsV: knots(surface.knotsV),
      net: points(surface.net),
    })),
    contours: shape.contours.map(points),
  };
}

// Adds the wall of a surface and of its extensions to `mesh`, and returns the ends to be capped.
function addTube(mesh, surface, rows) {
  const rims = [rows[0], rows.at(-1)].map((row, end) => {
    const extension = pointAt(surface.extensions, end);
    if (!extension.some(Boolean)) return row;
    const rim = row.map((value, i) => value + extension[i % 3]);
    mesh.addGrid([row, rim], !run.open);
    return rim;
  });
  mesh.addGrid(rows, !run.open);
  const inner = [rows[1], rows.at(-2)];
  return surface.caps.flatMap((cap, end) =>
    cap === null ? [] : [{ cap, ...tubeEnd(surface, rims[end], inner[end]) }]);
}

function addNet(mesh, { net, columns }) {
  const first = mesh.addPoints(net);
  const rows = net.length / 3 / columns;
  for (let row = 0; row < rows; row++) mesh.addLine(first + row * columns, columns, 1, false);
  for (let column = 0; column < columns; column++) mesh.addLine(first + column, rows, columns, false);
}

function buildScene(shape) {
  const [solid, hole, contours, net] = [new Mesh(), new Mesh(), new Mesh(), new Mesh()];
  const netSize = shape.surfaces.reduce((sum, surface) => sum + surface.net.length / 3, 0);
  const each = [4, 2].find((n) => (netSize * n * n) / 2 <= MOST_SAMPLES) ?? 1;
  const least = clamp(256 / Math.sqrt(shape.surfaces.length), 12, 128);
  const ends = shape.surfaces.flatMap((surface) => {
    if (!shape.sampled) addNet(net, surface);
    const rows = sampleSurface(surface, each, least, !shape.sampled);
    return addTube(surface.sign < 0 ? hole : solid, surface, rows);
  });
  addCaps(ends, solid, hole);
  for (const points of shape.contours) {
    contours.addLine(contours.addPoints(points), points.length / 3, 1, !run.open);
  }
  return {
    solid: solid.finishTriangles(), hole: hole.finishTriangles(),
    contours: contours.finishLines(), net: net.finishLines(),
  };
}
