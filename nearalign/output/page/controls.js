// What the buttons, the keys and the mouse do.

import { clamp, columnAt, columnsOf, data, element, pointedColumn, setShown, state } from "./data.js";
import { checkedAlignments, cornersOf, drawMap, map } from "./map.js";
import { drawRows, pointAt, rows, saveAsFasta, startsOfDoubts } from "./rows.js";

const NARROWEST_VIEW = 10;
const LETTERS_AROUND_A_COLUMN = 20;
const LETTERS_THAT_END_A_DEPARTURE = 200;
const WHOLE = { from: 1, to: data.lettersA.length };
// How far each key moves the two ends of the view, in quarters of its width.
const MOVES = {
  "+": { from: 1, to: -1 },
  "=": { from: 1, to: -1 },
  "-": { from: -2, to: 2 },
  ArrowLeft: { from: -1, to: -1 },
  ArrowRight: { from: 1, to: 1 },
};

/** The rows stay at the column that is pointed at while that is in view, unless they can show the whole view. */
function columnForTheRows() {
  const { from, to } = state.view;
  const { a } = pointedColumn();
  const isInView = a >= from && a <= to;
  return isInView && to - from > state.columnCount ? state.pointed : columnAt((from + to) / 2);
}

/** Show this stretch of a, or the nearest that fits. */
function show({ from, to }) {
  const length = data.lettersA.length;
  const width = clamp(Math.round(to - from), Math.min(NARROWEST_VIEW, length - 1), length - 1);
  const start = clamp(Math.round((from + to - width) / 2), 1, length - width);
  state.view = { from: start, to: start + width };
  drawRows(columnForTheRows());
  return drawMap();
}

function widened({ from, to }, margin) {
  return { from: from - margin, to: to + margin };
}

/** The stretch of a that some alignments cover, with a margin. */
function stretchAround(alignments) {
  const lines = alignments.map(cornersOf);
  const from = Math.min(...lines.map((corners) => corners[0].x));
  const to = Math.max(...lines.map((corners) => corners.at(-1).x));
  return widened({ from, to }, 5);
}

/** From where an alternative first departs from the best alignment, up to where it comes back for a good while. */
function firstDeparture(alignment) {
  const cellOf = (column) => column.a * (data.lettersB.length + 1) + column.b;
  const cellsOfBest = new Set(columnsOf(data.alignments[0]).map(cellOf));
  const departing = columnsOf(alignment).filter((column) => !cellsOfBest.has(cellOf(column)));
  if (departing.length === 0) return stretchAround([alignment]);
  const from = departing[0].a;
  let to = from;
  for (const { a } of departing) {
    if (a - to >= LETTERS_THAT_END_A_DEPARTURE) break;
    to = a;
  }
  return { from, to };
}

/** Returns whether the key does anything on the map. */
function press(key) {
  if (key === "Home") {
    show(WHOLE);
    return true;
  }
  const move = MOVES[key];
  if (!move) return false;
  const { from, to } = state.view;
  const quarter = (to - from) / 4;
  show({ from: from + move.from * quarter, to: to + move.to * quarter });
  return true;
}

/** For a row of the table of sites or of alternatives. */
function goTo(row, alignment, stretch) {
  document.querySelector(".chosen")?.classList.remove("chosen");
  row.classList.add("chosen");
  const index = data.alignments.indexOf(alignment);
  setShown(alignment);
  element("shown").value = index;
  document.querySelector(`#lines [value="${index}"]`).checked = true;
  show(widened(stretch, Math.max(12, (stretch.to - stretch.from) / 5)));
  pointAt(columnAt(stretch.from));
  map.focus({ preventScroll: true });
  map.scrollIntoView({ block: "start" });
}

async function zoomToPointed() {
  const { a } = pointedColumn();
  await show(widened({ from: a, to: a }, LETTERS_AROUND_A_COLUMN));
  pointAt(state.pointed);
}

/** Bring the column with this index into the rows and onto the map, and point at it. */
async function goToColumn(index) {
  const { a } = columnsOf(state.shown)[index];
  const { from, to } = state.view;
  if (a < from || a > to) await show(widened({ from: a, to: a }, (to - from) / 2));
  drawRows(index);
  pointAt(index);
}

/** The first site comes before a mere low probability, which the ends of a local alignment always have. */
function firstDoubt() {
  const firstSite = document.querySelector("#sites tbody tr");
  return firstSite ? columnAt(Number(firstSite.dataset.from)) : (startsOfDoubts()[0] ?? 0);
}

/** After the last doubt comes the first again. */
function goToNextDoubt({ backwards }) {
  const starts = backwards ? startsOfDoubts().reverse() : startsOfDoubts();
  const next = starts.find((index) => (backwards ? index < state.pointed : index > state.pointed)) ?? starts[0];
  if (next === undefined) {
    element("pointed").textContent = "This alignment has no gap, and every column has a probability of 0.95 or more.";
  } else {
    goToColumn(next);
  }
}

/** A table that is empty is not in the page. */
function on(selector, eventName, act) {
  document.querySelector(selector)?.addEventListener(eventName, act);
}

await show(stretchAround(checkedAlignments()));
await goToColumn(firstDoubt());

map.on("plotly_relayout", (change) => {
  if ("xaxis.range[0]" in change) show({ from: change["xaxis.range[0]"], to: change["xaxis.range[1]"] });
});
map.on("plotly_hover", (hover) => pointAt(columnAt(Math.round(hover.xvals[0]))));
on("#map", "dblclick", () => show(WHOLE));
on("#map", "keydown", (event) => {
  if (event.ctrlKey || event.metaKey) return; // those zoom the browser
  if (press(event.key)) event.preventDefault();
});
on("main", "click", (event) => press(event.target.dataset.key));
on("#lines", "change", drawMap);

on("#previous-doubt", "click", () => goToNextDoubt({ backwards: true }));
on("#next-doubt", "click", () => goToNextDoubt({ backwards: false }));
on("#save", "click", saveAsFasta);
on("#shown", "change", async (event) => {
  setShown(data.alignments[event.target.value]);
  const stretch = stretchAround([state.shown]);
  const isOutOfView = stretch.to < state.view.from || stretch.from > state.view.to;
  await show(isOutOfView ? stretch : state.view);
  pointAt(columnForTheRows());
});
on("#alignment", "mousemove", ({ target }) => {
  if (target.dataset.column && !target.matches(".pointed")) pointAt(Number(target.dataset.column));
});
on("#alignment", "click", ({ target }) => {
  if (target.dataset.column) zoomToPointed();
});
on("#alignment", "keydown", (event) => {
  const steps = { ArrowLeft: -1, ArrowRight: 1, PageUp: -state.columnCount, PageDown: state.columnCount };
  if (event.key === "Enter") {
    zoomToPointed();
  } else if (event.key in steps) {
    const hasPointed = rows.querySelector(".pointed") !== null;
    pointAt(hasPointed ? state.pointed + steps[event.key] : state.firstColumn);
    event.preventDefault();
  }
});

on("#sites tbody", "click", (event) => {
  const row = event.target.closest("tr");
  goTo(row, data.alignments[0], { from: Number(row.dataset.from), to: Number(row.dataset.to) });
});
on("#alternatives tbody", "click", (event) => {
  const row = event.target.closest("tr");
  const alignment = data.alignments.find(({ name }) => name === row.dataset.name);
  goTo(row, alignment, firstDeparture(alignment));
});
window.addEventListener("resize", () => show(state.view));
document.body.dataset.ready = true;
