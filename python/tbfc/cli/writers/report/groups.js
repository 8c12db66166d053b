// The list of groups, and the one that is open. Only that one is drawn.

const DATA = JSON.parse(document.getElementById("data").textContent);
const search = document.getElementById("search");

// The address ends in the open group's number, so that it can be passed on.
function openGroup() {
  const number = Number(location.hash.replace("#group-", ""));
  return Number.isInteger(number) && DATA.groups[number - 1] ? number - 1 : 0;
}

function matchingGroups() {
  const wanted = search.value.trim().toLowerCase();
  const matches = (text) => text.toLowerCase().includes(wanted);
  return range(DATA.groups.length).filter((at) => {
    const group = DATA.groups[at];
    return group.members.label.some(matches) || group.items.some(matches);
  });
}

function showList() {
  const [keys, open, groups] = [matchingGroups(), openGroup(), DATA.groups];
  const columns = [
    ["Group", (at) => html("a", { href: `#group-${at + 1}` }, count(at + 1)), true],
    ["Size", (at) => count(groups[at].members.label.length), true],
    ["Items", (at) => count(groups[at].itemCount), true],
    ["Score", (at) => groups[at].score.toFixed(2), true],
    ["Leader", (at) => (groups[at].lead === null ? "–" : label(groups[at].members.label[0]))],
  ];
  const decorate = (row, at) => {
    row.classList.toggle("chosen", at === open);
    row.addEventListener("click", () => (location.hash = `#group-${at + 1}`));
  };
  const list = keys.length
    ? pagedTable(keys, columns, { start: Math.max(0, keys.indexOf(open)), decorate })
    : html("p", { class: "hint" }, "No group on this page has such an account or item.");
  document.getElementById("list").replaceChildren(list);
}

function leaderSentence({ lead, members, rows }) {
  if (lead === null) {
    const isAtOnce = rows.delay.every((delay) => delay === 0);
    return [isAtOnce ? "Nobody leads: they act at the very same times." : "No member clearly leads."];
  }
  const share = `it comes first in ${count(members.led[0])} of its ${plural(members.rounds[0], "round")}`;
  return [html("strong", {}, label(members.label[0]), " leads"), `: ${share}, typically by ${lead}.`];
}

// The shuffles break up baskets, so they make light of two that happen to be filled side by side.
function occasionWarning({ rows: { at }, rowCount }) {
  const isOnce = at.length === rowCount && at.every((time, row) => !row || time - at[row - 1] <= DATA.lag);
  const text = "All of this is one occasion. Where an account takes many items in one sitting,"
    + " as in a basket or a commit, that can be a coincidence.";
  return isOnce ? [html("p", { id: "once", class: "caution" }, text)] : [];
}

function memberTable({ members }) {
  return pagedTable(range(members.label.length), [
    ["Account", (at) => label(members.label[at])],
    ["Shared items", (at) => count(members.items[at]), true],
    ["All its items", (at) => count(members.all_items[at]), true],
    ["Rounds", (at) => count(members.rounds[at]), true],
    ["Came first", (at) => count(members.led[at]), true],
  ]);
}

function itemCell(group, item) {
  const dot = html("span", { class: "dot" });
  dot.style.background = colourOf(item);
  return [dot, label(group.items[item])];
}

function itemTable(group) {
  const { rows, members, items } = group;
  const rowsOf = items.map(() => []);
  rows.item.forEach((item, row) => rowsOf[item].push(row));
  const membersOf = (some) => new Set(some.map((row) => rows.member[row]));
  const first = (item) => {
    const early = membersOf(rowsOf[item].filter((row) => rows.at[row] === rows.at[rowsOf[item][0]]));
    return early.size > 1 ? `${count(early.size)} at once` : label(members.label[[...early][0]]);
  };
  return pagedTable(range(items.length), [
    ["Item", (item) => itemCell(group, item)],
    ["Members", (item) => count(membersOf(rowsOf[item]).size), true],
    ["First", first],
    ["At", (item) => label(rows.time[rowsOf[item][0]])],
  ]);
}

function rowTable(group) {
  const { rows, members } = group;
  return pagedTable(range(rows.row.length), [
    ["Row", (at) => String(rows.row[at]), true],
    ["Time", (at) => label(rows.time[at])],
    ["Account", (at) => label(members.label[rows.member[at]])],
    ["Item", (at) => itemCell(group, rows.item[at])],
    ["After the first", (at) => lengthText(rows.delay[at], DATA.inSeconds), true],
  ]);
}

function timeline(group) {
  const [box, holder] = [html("input", { type: "checkbox" }), html("div", {})];
  const draw = () => holder.replaceChildren((box.checked ? roundChart : timelineChart)(group, DATA));
  box.checked = hidesRounds(group);
  box.addEventListener("change", draw);
  draw();
  return [html("label", { class: "hint" }, box, " Space the rounds evenly, not to scale"), holder];
}

function section(id, title, hint, content) {
  return html("section", { id }, html("h3", {}, title), html("p", { class: "hint" }, hint), content);
}

function showGroup() {
  const group = DATA.groups[openGroup()];
  const [size, rows, drawn] = [group.members.label.length, group.rows.row.length, drawnRows(group).length];
  const cut = rows < group.rowCount
    ? ` This page has only the earliest ${count(rows)} of the group's ${plural(group.rowCount, "row")};`
      + " tbfc groups --evidence FILE writes them all."
    : "";
  const undrawn = drawn < group.rowCount
    ? ` Drawn are the earliest ${plural(drawn, "row")} of the first ${count(Math.min(size, MOST_LINES))} members.`
    : "";
  document.getElementById("group").replaceChildren(
    html("h2", {}, `Group ${count(openGroup() + 1)}: ${plural(size, "account")}, ${plural(group.itemCount, "item")}`),
    html("p", {}, `They take the same items typically ${group.lag} apart, from ${group.start} to ${group.end}.`),
    html("p", { id: "leader" }, leaderSentence(group)),
    ...occasionWarning(group),
    section("timeline", "Timeline",
      `A dot is a row of the log, coloured by its item. An outline marks who came first.${undrawn}`,
      timeline(group)),
    section("delays", "Who comes first", "The same rows, by the time since their round began.",
      delayChart(group, DATA)),
    section("members", "Members", "A round is one burst of the group on one item.", memberTable(group)),
    section("items", "Items", `In the order in which the group first took them.${cut}`, itemTable(group)),
    section("rows", "Rows", `Row numbers count from 0, without the header.${cut}`, rowTable(group)),
  );
}

search.addEventListener("input", showList);
addEventListener("hashchange", () => {
  const hadFocus = document.getElementById("list").contains(document.activeElement);
  showList();
  showGroup();
  if (hadFocus) document.querySelector("#list .chosen a")?.focus({ preventScroll: true });
  const article = document.getElementById("group");
  if (article.getBoundingClientRect().top < 0) article.scrollIntoView();
});
showList();
showGroup();
