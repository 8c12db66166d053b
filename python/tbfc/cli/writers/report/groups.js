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

const shortLabel = (text) => html("bdi", { title: text }, shortened(text, 13));

function showList() {
  const [keys, open, groups] = [matchingGroups(), openGroup(), DATA.groups];
  const columns = [
    ["Group", (at) => html("a", { href: `#group-${at + 1}` }, count(at + 1)), true],
    ["Size", (at) => count(groups[at].members.label.length), true],
    ["Items", (at) => count(groups[at].itemCount), true],
    ["Occasions", (at) => count(groups[at].occasions), true],
    ["Score", (at) => groups[at].score.toFixed(2), true],
    ["Leader", (at) => (groups[at].lead === null ? "–" : shortLabel(groups[at].members.label[0]))],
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
    if (rows.delay.every((delay) => delay === 0)) return ["Nobody leads: on each item, their times are equal."];
    const most = members.led.reduce((best, led, at) => (led > members.led[best] ? at : best), 0);
    const [led, rounds] = [members.led[most], members.rounds[most]];
    if (3 * led < 2 * rounds || led < 2) return ["No member clearly leads."];
    const share = ` starts ${count(led)} of its ${plural(rounds, "round")}`;
    return ["No member clearly leads. ", label(members.label[most]), `${share}, but that could be luck:`
      + " too few of them are apart in time."];
  }
  const share = `of its ${plural(members.rounds[0], "round")} (bursts on one item), it starts ${count(members.led[0])}`;
  return [html("strong", {}, label(members.label[0]), " leads"), `: ${share}, typically ${lead} ahead.`];
}

// The shuffles break up baskets, so they make light of two that happen to be filled side by side.
function occasionWarning({ occasions }) {
  const text = "All of this is one occasion. Where an account takes many items in one sitting,"
    + " as in a basket or a commit, that can be a coincidence.";
  return occasions === 1 ? [html("p", { id: "once", class: "caution" }, text)] : [];
}

function memberTable({ members }) {
  return pagedTable(range(members.label.length), [
    ["Account", (at) => label(members.label[at])],
    ["Shared items", (at) => count(members.items[at]), true],
    ["All its items", (at) => count(members.all_items[at]), true],
    ["Rounds", (at) => count(members.rounds[at]), true],
    ["First alone", (at) => count(members.led[at]), true],
  ]);
}

function itemCell(group, item) {
  const dot = html("span", { class: "dot" });
  dot.style.background = colourOf(item);
  return [dot, label(group.items[item])];
}

// As it was given, after its date if it is a number that stands for one.
function timeCell({ origin, rows }, row) {
  const date = DATA.areUnixTimes ? `${momentText(origin + rows.at[row], 60, DATA)} UTC, ` : "";
  return html("bdi", { class: "time" }, date + rows.time[row]);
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
    ["At", (item) => timeCell(group, rowsOf[item][0])],
  ]);
}

function rowTable(group) {
  const { rows, members } = group;
  return pagedTable(range(rows.row.length), [
    ["Row", (at) => String(rows.row[at]), true],
    ["Time", (at) => timeCell(group, at)],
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
  return [html("label", { class: "hint" }, box, " Give each round a column, not to scale"), holder];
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
  const some = size > MOST_LINES ? ` Only the first ${MOST_LINES} members are drawn.` : "";
  const early = cut || drawn === MOST_DOTS ? ` Only the earliest ${count(drawn)} rows are drawn.` : "";
  const delays = section("delays", "Who comes first",
    "The same rows, by the time since their round began.", delayChart(group, DATA));
  document.getElementById("group").replaceChildren(
    html("h2", {}, `Group ${count(openGroup() + 1)}: ${plural(size, "account")}, ${plural(group.itemCount, "item")}`),
    html("p", {}, `They take the same items typically ${group.lag} apart, from ${group.start} to ${group.end}.`),
    html("p", { id: "leader" }, leaderSentence(group)),
    ...occasionWarning(group),
    section("timeline", "Timeline",
      `A dot is a row of the log, coloured by its item. An outline marks who came first.${some}${early}`,
      timeline(group)),
    ...(group.rows.delay.some((delay) => delay > 0) ? [delays] : []),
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
