// Caps. The ends of a junction are filled together, by winding number: a hole that reaches its
// solid's cap leaves it open, and tubes that meet at a branch get no wall between them.
"use strict";

// The end of `surface` that is the closed row `rim`; the tube runs on towards the row `inner`.
function tubeEnd(surface, rim, inner) {
  const pointsOf = (row) => Array.from({ length: row.length / 3 - 1 }, (_, i) => pointAt(row, i));
  const points = pointsOf(rim);
  const centre = mean(points);
  const spokes = points.map((point) => minus(point, centre));
  const area = spokes.map((a, i) => cross(a, spokes[(i + 1) % spokes.length])).reduce(plus);
  const normal = unit(area);
  const outward = dot(normal, minus(centre, mean(pointsOf(inner)))) < 0 ? -1 : 1;
  const weight = outward * surface.sign;
  return { surface, points, normal, weight, size: Math.hypot(...area) };
}

// The largest end of each group comes first, and gives it its plane.
function groupByCap(ends) {
  const groups = new Map();
  for (const end of ends.filter(({ size }) => size > 0).sort((a, b) => b.size - a.size)) {
    if (groups.has(end.cap)) groups.get(end.cap).push(end);
    else groups.set(end.cap, [end]);
  }
  return groups.values();
}

// The edges of a group in the coordinates of its plane, each from its lower end to its upper.
function risingEdges(ends) {
  const { normal } = ends[0];
  const across = unit(cross(normal, Math.abs(normal[0]) < 0.8 ? [1, 0, 0] : [0, 1, 0]));
  const up = cross(normal, across);
  return ends.flatMap(({ points, weight, surface }) => {
    const corners = points.map((point) => ({ point, x: dot(point, across), y: dot(point, up) }));
    return corners.flatMap((a, i) => {
      const b = corners[(i + 1) % corners.length];
      const [low, high, turn] = a.y < b.y ? [a, b, weight] : [b, a, -weight];
      return a.y === b.y ? [] : [{ low, high, turn, solid: surface.sign > 0, x: 0, strip: null }];
    });
  });
}

const shareOfEdge = ({ low, high }, y) => (y - low.y) / (high.y - low.y);

// A strip lies to the right of an edge, and becomes a trapezoid when its other side changes.
function closeStrip(left, y) {
  if (!left.strip) return;
  const { right, from, mesh } = left.strip;
  const at = (edge, level) =>
    plus(edge.low.point, times(minus(edge.high.point, edge.low.point), shareOfEdge(edge, level)));
  mesh.addQuad([at(left, from), at(right, from), at(right, y), at(left, y)]);
  left.strip = null;
}

// Sweeps a line over the plane. Contours that cross themselves need no special care.
function fillPlane(ends, solid, hole) {
  const waiting = risingEdges(ends).sort((a, b) => b.low.y - a.low.y);
  const levels = Float64Array.from(new Set(waiting.flatMap((e) => [e.low.y, e.high.y]))).sort();
  let active = [];
  levels.forEach((y, level) => {
    for (const edge of active) if (edge.high.y <= y) closeStrip(edge, y);
    active = active.filter((edge) => edge.high.y > y);
    while (waiting.at(-1)?.low.y <= y) active.push(waiting.pop());
    for (const edge of active) {
      const share = shareOfEdge(edge, (y + levels[level + 1]) / 2);
      edge.x = edge.low.x + share * (edge.high.x - edge.low.x);
    }
    let winding = 0;
    let solidWinding = 0;
    active.sort((a, b) => a.x - b.x).forEach((edge, i) => {
      winding += edge.turn;
      solidWinding += edge.solid ? edge.turn : 0;
      const right = winding ? active[i + 1] : undefined;
      const mesh = solidWinding ? solid : hole;
      if (edge.strip?.right !== right || edge.strip?.mesh !== mesh) closeStrip(edge, y);
      if (right) edge.strip ??= { right, from: y, mesh };
    });
  });
}

function addCaps(ends, solid, hole) {
  for (const plane of groupByCap(ends)) fillPlane(plane, solid, hole);
}
