// The panel beside the 3D view: picking a stack, and its measures.
"use strict";

function showDetails(stack) {
  const holes = stack.holes ? `, including ${counted(stack.holes, "hole")}` : "";
  const rows = MEASURES.map(({ key, title, unit }) =>
    definition(title, measure(stack[key], unit) + (key === "surfaces" ? holes : "")));
  const centroid = stack.centroid.includes(null)
    ? measure(null)
    : stack.centroid.map((value) => measure(value)).join("; ");
  byId("details").replaceChildren(
    html("h3", {}, html("span", { class: "given" }, stack.label), " ", statusBadge(stack.status)),
    html("p", { class: "given" }, stack.message),
    html("dl", {}, ...rows, definition("Centroid", centroid)),
    html("p", { id: "caveat", class: "note" }));
  const place = choice.drawn.indexOf(stack.index);
  byId("pick").selectedIndex = place;
  byId("previous-shape").disabled = place < 1;
  byId("next-shape").disabled = place === choice.drawn.length - 1;
}

// What --stack needs: the name, unless that is shared or cannot be typed as it is shown.
function stackWord({ index, name, label }) {
  const shared = stacks.some((other) => other.name === name && other.index !== index);
  return shellWord(shared || label !== name || name.includes("\ufffd") ? `~${index}` : name);
}

// What the view says in place of a stack that it cannot draw.
function whyAbsent(stack) {
  const advice = (text, option) => [text, html("code", { class: "given" }, option)];
  if (!stack.surfaces && !stack.points) return ["This stack has no points."];
  if (!stack.surfaces && !run.contours) {
    return advice("This stack has no surface. To see its contours, make the report with",
      "--contours CONTOURS.h5");
  }
  if (stack.drawn) return ["This stack has no finite point to draw."];
  return advice("This page holds no geometry for this stack. To see it, make the report with",
    `--stack ${stackWord(stack)}`);
}

function showPicker() {
  const pick = byId("pick");
  const go = (step) => () => choose(stacks[choice.drawn[pick.selectedIndex + step]], false);
  for (const index of choice.drawn) {
    const { label, status } = stacks[index];
    pick.append(html("option", {}, status ? `${label} (${STATUSES[status]})` : label));
  }
  pick.addEventListener("change", go(0));
  byId("previous-shape").addEventListener("click", go(-1));
  byId("next-shape").addEventListener("click", go(1));
  pick.parentNode.hidden = !choice.drawn.length;
  document.addEventListener("choose", (event) => showDetails(event.detail));

  const notes = [];
  if (choice.drawn.length < stacks.length) {
    notes.push(`The page holds the geometry of ${whole(choice.drawn.length)} of ` +
      `${counted(stacks.length, "stack")}: those asked for, then the worst.`);
  }
  if (choice.overBudget) notes.push(`${whole(choice.overBudget)} more did not fit in --budget.`);
  if (!run.contours) notes.push("The input contours need --contours.");
  byId("coverage").textContent = notes.join(" ");
}
