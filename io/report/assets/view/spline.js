// Sampling a B-spline surface. The page holds control nets rather than meshes: it draws the nets
// anyway, and they are several times smaller.
"use strict";

// The degree + 1 basis functions that act at x, which lies in [knots[span], knots[span + 1]].
function basisAt(knots, degree, span, x) {
  const weights = [1];
  for (let k = 1; k <= degree; k++) {
    weights.push(0);
    for (let i = k - 1; i >= 0; i--) {
      const low = knots[span + i + 1 - k];
      const share = (x - low) / (knots[span + i + 1] - low);
      weights[i + 1] += share * weights[i];
      weights[i] *= 1 - share;
    }
  }
  return { first: span - degree, weights };
}

// Samples along one direction: `each` to a span, and `least` in all. With `creases`, a knot where
// the slope may jump is sampled twice, so that each side is shaded by itself.
function sampleBasis(knots, degree, each, least, creases) {
  const samples = [];
  for (let span = degree; span < knots.length - degree - 1; span++) {
    const width = knots[span + 1] - knots[span];
    if (!(width > 0)) continue;
    const steps = Math.max(each, Math.ceil(width * least));
    const starts = !samples.length || (creases && knots[span - degree + 1] === knots[span]);
    for (let step = starts ? 0 : 1; step <= steps; step++) {
      samples.push(basisAt(knots, degree, span, knots[span] + (width * step) / steps));
    }
  }
  return samples;
}

// Returns rows of points, each a flat array of x, y, z. `each` is the samples to a span in u, and
// `least` those around; spans in v are far shorter than those in u, and far more.
function sampleSurface({ degree, columns, knotsU, knotsV, net }, each, least, creases) {
  const along = sampleBasis(knotsU, degree[0], each, least / 4, creases);
  const around = sampleBasis(knotsV, degree[1], Math.ceil(each / 2), least, creases);
  const section = new Float64Array(3 * columns);
  return along.map((u) => {
    section.fill(0);
    u.weights.forEach((weight, i) => {
      const start = (u.first + i) * section.length;
      for (let k = 0; k < section.length; k++) section[k] += weight * net[start + k];
    });
    const row = new Float32Array(3 * around.length);
    around.forEach(({ first, weights }, j) => {
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let i = 0; i < weights.length; i++) sum += weights[i] * section[3 * (first + i) + axis];
        row[3 * j + axis] = sum;
      }
    });
    return row;
  });
}
