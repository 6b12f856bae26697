// The table of stacks. Only one page of rows is in the document, however many stacks there are.
"use strict";

const PAGE_ROWS = 25;
const COLUMNS = [
  { key: "index", title: "#", cell: (s) => String(s.index), rising: true },
  { key: "label", title: "Name", cell: stackLink, words: true, rising: true },
  { key: "status", title: "Status", cell: (s) => statusBadge(s.status), words: true },
  ...MEASURES.map((column) => ({ ...column, cell: (s) => measure(s[column.key]) })),
  {
    key: "message", title: "Message", words: true, rising: true,
    cell: (s) => html("span", { class: "given", title: s.message }, s.message),
  },
];
const FILTERS = [
  { title: "All stacks", members: stacks },
  { title: "In the 3D view", members: stacks.filter((stack) => stack.drawn) },
  ...STATUSES.map((title, i) => ({ title, members: stacks.filter((s) => s.status === i) })),
  ...groups.map((group) => ({ ...group, title: `${STATUSES[group.status]}: ${group.cause}` })),
];
const table = { column: COLUMNS[2], rising: false, page: 0, rows: [], chosen: null };

// Names sort as people count (2 before 10). What is missing comes last in either direction.
function sortRows() {
  const { key } = table.column;
  const collator = new Intl.Collator("en", { numeric: true });
  const missing = (value) => value === null || value === "";
  table.rows.sort(({ [key]: a }, { [key]: b }) => {
    if (missing(a) || missing(b)) return missing(a) - missing(b);
    const order = typeof a === "string" ? collator.compare(a, b) : a - b;
    return table.rising ? order : -order;
  });
}

function findRows() {
  const fold = (text) => text.normalize().toLowerCase();
  const words = fold(byId("search").value).split(/\s+/).filter(Boolean);
  table.rows = FILTERS[byId("filter").selectedIndex].members.filter((stack) => {
    if (words.length) stack.text ??= fold(`${stack.label} ${stack.message}`);
    return words.every((word) => stack.text.includes(word));
  });
  sortRows();
  showPage(0);
}

function tableRow(stack) {
  const cells = COLUMNS.map((c) => html("td", c.words ? { class: "words" } : {}, c.cell(stack)));
  const click = (event) => {
    if (!event.target.closest("button") && getSelection().isCollapsed) choose(stack);
  };
  return html("tr", { click }, ...cells);
}

function markChosenRow() {
  [...byId("rows").children].forEach((row, i) => {
    row.classList.toggle("chosen", table.rows[table.page * PAGE_ROWS + i] === table.chosen);
  });
}

function showPage(page) {
  const first = page * PAGE_ROWS;
  const shown = table.rows.slice(first, first + PAGE_ROWS);
  const last = first + shown.length;
  table.page = page;
  byId("rows").replaceChildren(...shown.map(tableRow));
  markChosenRow();
  byId("range").textContent = shown.length
    ? `${whole(first + 1)}–${whole(last)} of ${whole(table.rows.length)}`
    : "No stack matches.";
  byId("previous-page").disabled = page === 0;
  byId("next-page").disabled = last === table.rows.length;
  [...byId("headings").children].forEach((heading, i) => {
    if (COLUMNS[i] !== table.column) heading.removeAttribute("aria-sort");
    else heading.setAttribute("aria-sort", table.rising ? "ascending" : "descending");
  });
}

function tableHeading(column) {
  const click = () => {
    table.rising = table.column === column ? !table.rising : Boolean(column.rising);
    table.column = column;
    findRows();
  };
  return html("th", { scope: "col", class: column.words ? "words" : "" },
    html("button", { id: `sort-${column.key}`, click }, column.title),
    html("small", {}, column.unit ?? ""));
}

function listGroup(group) {
  byId("search").value = "";
  byId("filter").selectedIndex = FILTERS.findIndex((filter) => filter.members === group.members);
  findRows();
  byId("table").scrollIntoView();
}

function showTable() {
  byId("headings").append(...COLUMNS.map(tableHeading));
  for (const { title, members } of FILTERS) {
    const text = `${title[0].toUpperCase()}${title.slice(1)} (${whole(members.length)})`;
    byId("filter").append(html("option", {}, text));
  }
  byId("search").addEventListener("input", findRows);
  byId("filter").addEventListener("change", findRows);
  byId("previous-page").addEventListener("click", () => showPage(table.page - 1));
  byId("next-page").addEventListener("click", () => showPage(table.page + 1));
  document.addEventListener("choose", (event) => {
    table.chosen = event.detail;
    markChosenRow();
  });
  findRows();
}
