// A line for each member, with a dot for each of its rows.

const CHART = { width: 900, left: 160, right: 65, line: 17, axis: 24, labelLength: 18 };
// More could not be told apart, and would make the page slow.
const MOST_LINES = 40;
const MOST_DOTS = 4000;

const DAY = 86400;
const UNITS = [["d", DAY, 2], ["h", 3600, 2], ["min", 60, 2], ["s", 1, 1], ["ms", 1e-3, 1],
  ["us", 1e-6, 1], ["ns", 1e-9, 0]];
const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600,
  43200, DAY, 2 * DAY, 3 * DAY, 7 * DAY, 14 * DAY];

// Neighbouring items get hues far apart.
const colourOf = (item) => `hsl(${(210 + item * 137.5) % 360} 62% 50%)`;

const rounded = (number) =>
  number.toLocaleString("en", number < 100 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: 0 });

function lengthText(length, inSeconds) {
  if (!inSeconds) return rounded(length);
  const [unit, size] = length ? UNITS.find(([, size, least]) => length >= least * size) : ["s", 1];
  return rounded(length / size) + unit;
}

// About six round numbers from `low` to `high`.
function ticksOf(low, high, inSeconds) {
  const least = (high - low) / 6;
  const unit = inSeconds && least > DAY ? DAY : 1;
  const power = 10 ** Math.floor(Math.log10(least / unit));
  const decimal = [1, 2, 5, 10].map((digit) => digit * power * unit).find((step) => step >= least);
  const step = (inSeconds && least >= 1 && CLOCK_STEPS.find((step) => step >= least)) || decimal;
  const first = Math.ceil(low / step);
  return { step, ticks: range(8).map((at) => (first + at) * step).filter((tick) => tick <= high) };
}

function momentText(time, step, data) {
  const date = new Date(Math.round(time * 1000));
  if (!data.hasDates || Number.isNaN(date.getTime())) return String(Number(time.toPrecision(15)));
  const [day, clock] = date.toISOString().slice(0, -1).split("T");
  if (step >= DAY) return day;
  return step >= 60 ? `${day} ${clock.slice(0, 5)}` : clock.slice(0, step >= 1 ? 8 : 12);
}

// The rows that the charts draw.
function drawnRows(group) {
  const { member } = group.rows;
  return range(member.length).filter((row) => member[row] < MOST_LINES).slice(0, MOST_DOTS);
}

// Mostly its end, since addresses and numbered names start alike.
function shortened(text, most) {
  const letters = Array.from(text);
  return letters.length > most ? `${letters.slice(0, 3).join("")}…${letters.slice(4 - most).join("")}` : text;
}

const spanOf = (group, values) => drawnRows(group).reduce((most, row) => Math.max(most, values[row]), 0);

// `values` place the rows, from 0 up. A tick is [value, text]. Dots may stand `spread` off their line.
function chart(group, name, values, ticks, spread = 0) {
  const rows = drawnRows(group);
  const labels = group.members.label.slice(0, MOST_LINES);
  const span = spanOf(group, values) || 1;
  const bottom = labels.length * CHART.line + 4;
  const x = (value) => CHART.left + 8 + (value / span) * (CHART.width - CHART.left - CHART.right);
  const y = (member) => (member + 0.6) * CHART.line;

  const axis = ticks.flatMap(([value, text]) => {
    const place = { x: x(value), y: bottom + 14, "text-anchor": "middle", class: "axis" };
    return [svg("line", { x1: x(value), x2: x(value), y1: 0, y2: bottom }), svg("text", place, text)];
  });
  const lines = labels.flatMap((text, member) => {
    const kind = member === 0 && group.lead !== null ? "leader" : "member";
    const place = { x: CHART.left - 4, y: y(member) + 4, "text-anchor": "end", class: kind };
    return [
      svg("line", { x1: CHART.left, x2: CHART.width, y1: y(member), y2: y(member) }),
      svg("text", place, shortened(text, CHART.labelLength), svg("title", {}, text)),
    ];
  });
  const dots = rows.map((row) => {
    const [member, item] = [group.rows.member[row], group.rows.item[row]];
    const kind = group.rows.delay[row] ? "later" : "first";
    const tip = `${labels[member]}\n${group.items[item]}\n${group.rows.time[row]}`;
    const cy = y(member) + spread * ((group.rows.round[row] % 3) - 1);
    const place = { cx: x(values[row]), cy, r: 4.5, fill: colourOf(item), class: kind };
    return svg("circle", place, svg("title", {}, tip));
  });
  const box = `0 0 ${CHART.width} ${bottom + CHART.axis}`;
  return svg("svg", { viewBox: box, role: "img", "aria-label": name }, axis, lines, dots);
}

// From the time after the group's first row to its text.
function timeText(group, data, after, step) {
  if (data.inSeconds && !data.hasDates) return `+${lengthText(after, true)}`;
  return momentText(group.origin + after, step, data);
}

function timelineChart(group, data) {
  const origin = data.inSeconds && !data.hasDates ? 0 : group.origin;
  const { step, ticks } = ticksOf(origin, origin + (spanOf(group, group.rows.at) || 1), data.inSeconds);
  const named = ticks.map((tick) => [tick - origin, timeText(group, data, tick - origin, step)]);
  return chart(group, "Timeline", group.rows.at, named);
}

// Each round has a column, however long after the last it begins.
function roundChart(group, data) {
  const { round, at } = group.rows;
  const [last, step] = [spanOf(group, round), spanOf(group, at) > 3600 ? 60 : 1];
  const columns = range(last + 1).filter((column) => column % Math.ceil((last + 1) / 5) === 0);
  const named = columns.map((column) => [column, timeText(group, data, at[round.indexOf(column)], step)]);
  return chart(group, "Rounds", round, named);
}

// Whether a timeline to scale would draw most rounds on top of each other.
function hidesRounds(group) {
  const { round, at, delay } = group.rows;
  const starts = drawnRows(group).filter((row) => delay[row] === 0);
  const span = spanOf(group, at) || 1;
  const places = new Set(starts.map((row) => Math.round((100 * at[row]) / span)));
  return 2 * places.size < Math.min(100, new Set(starts.map((row) => round[row])).size);
}

function delayChart(group, data) {
  const { ticks } = ticksOf(0, spanOf(group, group.rows.delay) || 1, data.inSeconds);
  const named = ticks.map((tick) => [tick, lengthText(tick, data.inSeconds)]);
  return chart(group, "Delays", group.rows.delay, named, 3);
}

