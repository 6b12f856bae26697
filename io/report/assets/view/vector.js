// Points and directions, as arrays of three numbers.
"use strict";

const pointAt = (flat, index) => [flat[3 * index], flat[3 * index + 1], flat[3 * index + 2]];
const plus = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const times = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a) => times(a, 1 / (Math.hypot(...a) || 1));
const mean = (points) => times(points.reduce(plus), 1 / points.length);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function cross(a, b) {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}
