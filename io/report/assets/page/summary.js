// The heading, the totals, the failures and warnings, and the settings.
"use strict";

const MEANINGS = {
  "empty": "There are no contours or no points.",
  "not finite": "A coordinate is NaN or infinite.",
  "degenerate": "Contours enclose nothing, or cannot be put in order.",
  "limit": "The stack is beyond a stated limit.",
  "memory": "The stack needs more than its memory budget.",
  "mended": "A contour touched or crossed itself or another.",
  "left out": "Some input points are on no surface.",
  "residual": "The surface misses an input point.",
  "stray": "A row leaves its polygon by more than the tolerance.",
  "fold": "The surface runs backwards through the slices.",
  "crossing": "A surface crosses itself, or another surface of its stack.",
  "assumed": "Something that the input does not say was assumed.",
};
const LISTED_A_GROUP = 5;
const OPEN_GROUPS = 3;

function showHeading(counts) {
  const file = visible(run.file);
  const { method, backend, shard_count: shards } = run.settings;
  const shard = shards ? ` This file is one of ${shards} shards.` : "";
  const [fine, warned, failed] = counts;
  document.title = `${file} – stackloft report`;
  byId("file").textContent = file;
  const outcome = `${whole(fine)} fine, ${whole(warned)} with a warning, ${whole(failed)} failed`;
  byId("verdict").textContent =
    `${counted(stacks.length, "stack")}: ${outcome}. ` +
    visible(`Method ${method}, backend ${backend}.${shard}`);
  byId("maker").textContent = `Page written by stackloft ${run.version}.`;
}

function showTotals(counts) {
  const sum = (key) => whole(stacks.reduce((total, stack) => total + stack[key], 0));
  const larger = (a, b) => (a === null || b > a ? b : a);
  const most = (key) => measure(stacks.map((s) => s[key]).reduce(larger, null), lengthUnit());
  const tile = (term, value, tone = "", meaning = "") => {
    const card = definition(term, value, { class: `card ${tone}` });
    if (meaning) card.append(html("dd", { class: "note" }, meaning));
    return card;
  };
  const titles = ["Fine", "With a warning", "Failed"];
  byId("totals").append(
    ...counts.map((count, i) => tile(titles[i], whole(count), count ? STATUSES[i] : "")),
    tile("Surfaces", sum("surfaces")),
    tile("Input points", sum("points")),
    tile("Control points", sum("net")),
    tile("Largest residual", most("residual"), "", "by which an input point is missed"),
    tile("Largest stray", most("stray"), "", "of a curve from its contour's polygon"),
  );
  counts.forEach((count, status) => {
    const share = html("div", { class: STATUSES[status], style: `flex: ${count}` });
    if (count) byId("shares").append(share);
  });
}

function groupCard(group, place) {
  const { status, cause, members } = group;
  const items = [...members]
    .sort((a, b) => b.drawn - a.drawn)
    .slice(0, LISTED_A_GROUP)
    .map((s) => html("li", {}, stackLink(s), html("span", { class: "given brief" }, s.message)));
  if (members.length > items.length) {
    const click = () => listGroup(group);
    const label = `List all ${whole(members.length)}`;
    items.push(html("li", {}, html("button", { class: "link all", click }, label)));
  }
  const summary = html("summary", {},
    statusBadge(status),
    html("strong", {}, `${cause}: ${counted(members.length, "stack")}`),
    html("span", { class: "note" }, MEANINGS[cause] ?? ""));
  const card = html("details", { class: `card ${STATUSES[status]}` }, summary);
  card.append(html("ul", {}, ...items));
  card.open = place < OPEN_GROUPS;
  return card;
}

function showSummary() {
  const counts = STATUSES.map((_, status) => stacks.filter((s) => s.status === status).length);
  showHeading(counts);
  showTotals(counts);
  byId("groups").append(...groups.map(groupCard));
  if (!groups.length) {
    byId("groups").append(html("p", { class: "card" }, "No stack failed or has a warning."));
  }
  const memory = measure(run.settings.stack_memory / 2 ** 20, "MiB");
  const settings = { contours_file: run.contours, ...run.settings, stack_memory: memory };
  for (const flag of ["open", "save_parameters"]) settings[flag] = Number(settings[flag]) ? "on" : "off";
  for (const [name, value] of Object.entries(settings)) {
    if (value) byId("settings").append(definition(name.replaceAll("_", " "), visible(value)));
  }
}
