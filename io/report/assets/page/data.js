// The data that the program wrote into the page, and which stack is chosen.
"use strict";

const readBlock = (id) => JSON.parse(byId(`data-${id}`).textContent);

const STATUSES = ["fine", "warning", "failed"];
const run = readBlock("run");
const choice = readBlock("choice");
const lengthUnit = (power = "") => run.settings.units && visible(run.settings.units) + power;

const stacks = readBlock("stacks").map((row, index) => {
  const [name, message, status, causes, surfaces, holes, points, net, ...measures] = row;
  const [volume, area, residual, stray, ...centroid] = measures;
  const label = name.trim() ? visible(name) : `(stack ${index})`;
  return {
    index, name, label, message: visible(message), status, causes, surfaces, holes, points, net,
    volume, area, residual, stray, centroid, drawn: false,
  };
});
for (const index of choice.drawn) stacks[index].drawn = true;

const MEASURES = [
  { key: "surfaces", title: "Surfaces" },
  { key: "points", title: "Input points" },
  { key: "net", title: "Control points" },
  { key: "volume", title: "Volume", unit: lengthUnit("³") },
  { key: "area", title: "Area", unit: lengthUnit("²") },
  { key: "residual", title: "Residual", unit: lengthUnit() },
  { key: "stray", title: "Stray", unit: lengthUnit() },
];

// Failures before warnings, and the commonest cause first. A stack is in the group of each cause.
const groups = [2, 1].flatMap((status) => {
  const all = stacks.filter((stack) => stack.status === status);
  const known = 2 ** run.causes.length - 1;
  return [...run.causes, "other"]
    .map((cause, bit) => {
      const has = ({ causes }) => (cause === "other" ? !(causes & known) : (causes >> bit) & 1);
      return { status, cause, members: all.filter(has) };
    })
    .filter((group) => group.members.length)
    .sort((a, b) => b.members.length - a.members.length);
});

// Sections follow the choice by listening for "choose" on the document.
function choose(stack, reveal = true) {
  document.dispatchEvent(new CustomEvent("choose", { detail: stack }));
  if (reveal) byId("view").scrollIntoView({ block: "nearest" });
}

function statusBadge(status) {
  return html("span", { class: `badge ${STATUSES[status]}` }, STATUSES[status]);
}

function stackLink(stack) {
  const click = () => choose(stack);
  return html("button", { class: "link given", title: stack.label, click }, stack.label);
}
