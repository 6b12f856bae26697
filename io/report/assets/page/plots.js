// Histograms of the errors and volumes, and net size against input size, coloured by status.
"use strict";

const PLOT = { height: 200, left: 48, right: 20, top: 10, bottom: 22, bins: 32 };

// 1, 2 or 5 times a power of ten: the least that is at least `value`.
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= value * (1 - 1e-12));
}

// An axis has ticks, and gives the share of its length at which a value lies.
function linearAxis(most, leastStep = 0) {
  const step = Math.max(roundUp(most > 1e-300 ? most / 5 : 1), leastStep);
  const steps = Math.max(1, Math.ceil(most / step));
  const ticks = Array.from({ length: steps + 1 }, (_, i) => i * step);
  return { ticks, share: (value) => value / (steps * step), at: (share) => share * steps * step };
}

function logAxis(values) {
  const powers = values.map(Math.log10);
  const low = Math.floor(powers.reduce((a, b) => Math.min(a, b)));
  const span = Math.floor(powers.reduce((a, b) => Math.max(a, b))) + 1 - low;
  const step = Math.ceil(span / 5);
  const ticks = span === 1
    ? [1, 2, 5, 10].map((factor) => factor * 10 ** low)
    : Array.from({ length: span / step + 1 }, (_, i) => 10 ** (low + i * step));
  return {
    ticks: ticks.filter((tick) => tick > 0 && tick < Infinity),
    share: (value) => (Math.log10(value) - low) / span,
    at: (share) => 10 ** (low + share * span),
  };
}

function tickLabel(value) {
  if (value < 1e3 || value >= 1e9) return measure(value);
  return value < 1e6 ? `${measure(value / 1e3)}k` : `${measure(value / 1e6)}M`;
}

// Draws the grid and the labels. Returns functions from shares of the axes to pixels.
function drawFrame(plot, across, up) {
  const width = plot.clientWidth - PLOT.left - PLOT.right;
  const floor = PLOT.height - PLOT.bottom;
  const x = (share) => PLOT.left + share * width;
  const y = (share) => floor - share * (floor - PLOT.top);
  for (const tick of up.ticks) {
    const level = y(up.share(tick));
    plot.append(svg("line", { x1: x(0), x2: x(1), y1: level, y2: level }),
      svg("text", { x: x(0) - 6, y: level + 4, "text-anchor": "end" }, tickLabel(tick)));
  }
  for (const tick of across.ticks) {
    const place = x(across.share(tick));
    plot.append(svg("line", { x1: place, x2: place, y1: floor, y2: floor + 4 }),
      svg("text", { x: place, y: floor + 17, "text-anchor": "middle" }, tickLabel(tick)));
  }
  return { x, y };
}

function drawHistogram(plot, members, { key, logarithmic, limit }) {
  const values = members.map((stack) => stack[key]);
  const across = logarithmic
    ? logAxis(values)
    : linearAxis(values.reduce((a, b) => Math.max(a, b), limit ?? 0));
  const bins = Array.from({ length: PLOT.bins }, () => [0, 0, 0]);
  for (const stack of members) {
    const bin = Math.ceil(across.share(stack[key]) * PLOT.bins) - 1;
    bins[Math.min(Math.max(bin, 0), PLOT.bins - 1)][stack.status]++;
  }
  const up = linearAxis(Math.max(...bins.map(([a, b, c]) => a + b + c)), 1);
  const { x, y } = drawFrame(plot, across, up);
  bins.forEach((counts, bin) => {
    const [from, to] = [bin / PLOT.bins, (bin + 1) / PLOT.bins];
    const range = `${measure(across.at(from))} to ${measure(across.at(to))}`;
    let top = y(0);
    counts.forEach((count, status) => {
      if (!count) return;
      const height = Math.max(y(0) - y(up.share(count)), 2); // one outlier among thousands shows
      top -= height;
      const box = { x: x(from) + 0.5, y: top, width: Math.max(x(to) - x(from) - 1, 1), height };
      const title = svg("title", {}, `${range}: ${whole(count)} ${STATUSES[status]}`);
      plot.append(svg("rect", { class: STATUSES[status], ...box }, title));
    });
  });
  if (limit) {
    const place = x(across.share(limit));
    plot.append(svg("line", { class: "limit", x1: place, x2: place, y1: y(0), y2: y(1) }));
  }
}

// One path holds all the dots of a status, which keeps thousands of them quick.
function drawScatter(plot, members, { key, against }) {
  const across = logAxis(members.map((stack) => stack[against]));
  const up = logAxis(members.map((stack) => stack[key]));
  const { x, y } = drawFrame(plot, across, up);
  STATUSES.forEach((tone, status) => {
    const dots = members
      .filter((stack) => stack.status === status)
      .map((stack) => ({ stack, x: x(across.share(stack[against])), y: y(up.share(stack[key])) }));
    const d = [...new Set(dots.map((dot) => `M${dot.x.toFixed()} ${dot.y.toFixed()}h0`))].join("");
    const click = (event) => {
      const box = plot.getBoundingClientRect();
      const away = (dot) => Math.hypot(box.x + dot.x - event.x, box.y + dot.y - event.y);
      choose(dots.reduce((a, b) => (away(b) < away(a) ? b : a)).stack);
    };
    plot.append(svg("path", { class: tone, d, "stroke-width": dots.length > 500 ? 3 : 7, click }));
  });
}

function showFigure(figure) {
  const { key, title, unit, logarithmic, draw = drawHistogram } = figure;
  const measured = stacks.filter((stack) => stack.status < 2 && stack[key] !== null);
  const members = measured.filter((stack) =>
    [key, figure.against ?? key].every((one) => (logarithmic ? stack[one] > 0 : stack[one] >= 0)));
  const rest = measured.length - members.length;
  const note = members.length || rest ? figure.note : "No stack has this measure.";
  const omitted = rest ? ` Not drawn: ${counted(rest, "stack")} at 0 or less.` : "";
  const plot = svg("svg", { role: "img", "aria-label": `${title}. ${note}` });
  const caption = html("figcaption", {},
    html("h3", {}, unit ? `${title} (${unit})` : title),
    html("p", { class: "note" }, note + omitted));
  byId("figures").append(html("figure", { id: `plot-${key}`, class: "card" }, caption, plot));
  if (!members.length) {
    plot.remove();
    return;
  }
  new ResizeObserver(() => {
    plot.replaceChildren();
    draw(plot, members, figure);
  }).observe(plot.parentNode);
}

function showPlots() {
  const column = (key) => MEASURES.find((one) => one.key === key);
  const dashes = run.tolerance ? " The dashes mark the tolerance." : "";
  [
    { ...column("residual"), logarithmic: true,
      note: "Stacks by their largest miss of an input point." },
    { ...column("stray"), limit: run.tolerance,
      note: `Stacks by how far a row leaves its polygon.${dashes}` },
    { ...column("volume"), logarithmic: true, note: "Stacks by the volume of the capped solid." },
    { key: "net", against: "points", title: "Control points against input points",
      logarithmic: true, draw: drawScatter, note: "A dot is a stack; click it to see which." },
  ].forEach(showFigure);
}
