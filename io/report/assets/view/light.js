// The lighting, worked out once as a picture of a lit ball. Both renderers shade a point by looking
// up its normal there, turned towards the viewer so that either side of a surface is lit.
"use strict";

const BALL_SIZE = 128;

// The red, green and blue of a colour in theme.css, from 0 to 1.
function themeColour(name) {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
  return [1, 3, 5].map((start) => parseInt(hex.slice(start, start + 2), 16) / 255);
}

// RGBA bytes, with the bottom row first.
function litBall(colour) {
  const key = unit([-0.45, 0.6, 0.66]);
  const fill = unit([0.8, -0.25, 0.45]);
  const halfway = unit(plus(key, [0, 0, 1]));
  const pixels = new Uint8ClampedArray(4 * BALL_SIZE ** 2);
  for (let i = 0; i < BALL_SIZE ** 2; i++) {
    const [x, y] = [i % BALL_SIZE, Math.floor(i / BALL_SIZE)].map((n) => (2 * n + 1) / BALL_SIZE - 1);
    const normal = unit([x, y, Math.sqrt(Math.max(0, 1 - x * x - y * y))]);
    const facing = (light) => Math.max(0, dot(normal, light));
    const diffuse = 0.34 + 0.68 * facing(key) + 0.2 * facing(fill);
    const gloss = 0.2 * facing(halfway) ** 36 + 0.08 * (1 - normal[2]) ** 2;
    pixels.set([...colour.map((part) => 255 * (part * diffuse + gloss)), 255], 4 * i);
  }
  return pixels;
}
