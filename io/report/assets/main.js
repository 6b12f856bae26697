// Fills the page, once every other script is defined.
"use strict";

showSummary();
showTable();
showPlots();
showPicker();
const viewer = new Viewer(byId("canvas"));
if (stacks.length) choose(stacks[choice.drawn[0] ?? 0], false);
else byId("view").hidden = true;
