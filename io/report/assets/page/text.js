// Building elements and wording numbers. Strings only ever become text nodes, never markup.
"use strict";

const byId = (id) => document.getElementById(id);

function fillElement(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children);
  return node;
}

// An attribute whose value is a function is a listener for the event of that name.
function html(tag, attributes = {}, ...children) {
  return fillElement(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  const node = document.createElementNS(byId("axes").namespaceURI, tag);
  return fillElement(node, attributes, children);
}

function definition(term, value, attributes = {}) {
  return html("div", attributes, html("dt", {}, term), html("dd", { class: "given" }, value));
}

const wholeFormat = new Intl.NumberFormat("en-US");
const whole = (value) => wholeFormat.format(value);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

// A measure that the file does not hold is null.
function measure(value, unit = "", digits = 4) {
  if (value === null) return "–";
  const size = Math.abs(value);
  let text = String(Number(value.toPrecision(digits)));
  if (size >= 1e9 || (size > 0 && size < 1e-3)) {
    text = Number(value.toPrecision(2)).toExponential().replace("+", "");
  } else if (size >= 1000) {
    text = whole(Math.round(value));
  }
  return unit ? `${text} ${unit}` : text;
}

// Control characters and direction overrides would hide or disguise part of a name.
function visible(text) {
  return text.replace(/[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : "\ufffd";
  });
}

// One word of a POSIX shell.
function shellWord(text) {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
