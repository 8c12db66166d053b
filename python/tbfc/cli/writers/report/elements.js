// Elements and tables. Text enters the page only as text nodes, so a label is never markup.
"use strict";

const PAGE_SIZE = 25;

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children.flat()) node.append(child);
  return node;
}

const html = (tag, attributes, ...children) =>
  filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const label = (text) => html("bdi", { class: "label" }, text);
const count = (number) => number.toLocaleString("en");
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const range = (size) => Array.from({ length: size }, (_, at) => at);

// A table with a row for each of `keys`, a page at a time, starting with the page of `keys[start]`.
// A column is [heading, function from a key to the cell's content, whether that is a number].
function pagedTable(keys, columns, { start = 0, decorate = () => {} } = {}) {
  const holder = html("div", {});
  const side = (isNumber) => (isNumber ? { class: "number" } : {});
  const row = (key) => {
    const cells = columns.map(([, cell, isNumber]) => html("td", side(isNumber), cell(key)));
    const node = html("tr", {}, cells);
    decorate(node, key);
    return node;
  };
  const button = (text, from) => {
    const node = html("button", {}, text);
    node.disabled = from < 0 || from >= keys.length;
    node.addEventListener("click", () => show(from, text));
    return node;
  };
  function show(from, pressed) {
    const to = Math.min(keys.length, from + PAGE_SIZE);
    const headings = columns.map(([heading, , isNumber]) => html("th", side(isNumber), heading));
    const head = html("thead", {}, html("tr", {}, headings));
    holder.replaceChildren(html("table", {}, head, html("tbody", {}, keys.slice(from, to).map(row))));
    if (keys.length <= PAGE_SIZE) return;
    const buttons = [button("Previous", from - PAGE_SIZE), button("Next", to)];
    const place = `${count(from + 1)} to ${count(to)} of ${count(keys.length)}`;
    holder.append(html("div", { class: "pager" }, buttons, place));
    buttons.find((node) => node.textContent === pressed)?.focus();
  }
  show(start - (start % PAGE_SIZE));
  return holder;
}

