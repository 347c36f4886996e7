// Moving about. Whatever moves, the map, the rows and the lines that describe them move together.

import {
  clamp,
  columnAt,
  columnsOf,
  data,
  differencesOf,
  doubtsOf,
  element,
  oneColumn,
  pointedColumn,
  state,
} from "./data.js";
import { cornersOf, drawMap, redrawMarks } from "./map.js";
import { drawRows, outline, usualColumnCount } from "./rows.js";

export const WHOLE = { from: 1, to: data.lettersA.length };

const NARROWEST_VIEW = 10;
const LEAST_MARGIN = 20;

export function widened({ from, to }, margin) {
  return { from: from - margin, to: to + margin };
}

/** The stretch of a that some alignments cover, with a margin. */
export function stretchAround(alignments) {
  const lines = alignments.map(cornersOf);
  const from = Math.min(...lines.map((corners) => corners[0].x));
  const to = Math.max(...lines.map((corners) => corners.at(-1).x));
  return widened({ from, to }, 5);
}

function stretchOfRun({ first, last }) {
  const columns = columnsOf(state.shown);
  return { from: Math.max(1, columns[first].a), to: Math.max(1, columns[last].a) };
}

function withAMargin(stretch) {
  return widened(stretch, Math.max(LEAST_MARGIN, (stretch.to - stretch.from) / 5));
}

function isInView({ from, to }) {
  return from >= state.view.from && to <= state.view.to;
}

/** Take this stretch of a for the view, or the nearest that fits. */
export function setView({ from, to }) {
  const length = data.lettersA.length;
  const width = clamp(Math.round(to - from), Math.min(NARROWEST_VIEW, length - 1), length - 1);
  const start = clamp(Math.round((from + to - width) / 2), 1, length - width);
  state.view = { from: start, to: start + width };
}

/** Say which of some runs is chosen, as in "doubt 3 of 10". */
function countText(runs, noun) {
  const index = runs.findIndex(({ first, last }) => first <= state.chosen.first && state.chosen.first <= last);
  if (index >= 0) return `${noun} ${index + 1} of ${runs.length}`;
  return runs.length === 1 ? `1 ${noun}` : `${runs.length || "no"} ${noun}s`;
}

function draw(run, pointed) {
  drawRows(run);
  outline(pointed);
  element("doubts").textContent = countText(doubtsOf(state.shown), "doubt");
  element("differences").textContent = countText(differencesOf(state.shown), "difference");
  element("comparing").hidden = state.shown === data.alignments[0];
  element("copied").textContent = "";
  return drawMap();
}

/** Move the map. The rows keep to the column that is pointed at while that is in view, and else go to the middle. */
export function show(stretch) {
  setView(stretch);
  const { from, to } = state.view;
  const middle = columnAt((from + to) / 2);
  if (!isInView(stretchOfRun(oneColumn(state.pointed)))) {
    state.chosen = oneColumn(middle);
    return draw(state.chosen, middle);
  }
  if (state.pointed >= state.chosen.first && state.pointed <= state.chosen.last) {
    return draw(state.chosen, state.pointed);
  }
  const rowsHoldTheView = to - from < usualColumnCount();
  return draw(oneColumn(rowsHoldTheView ? middle : state.pointed), state.pointed);
}

/** Go to a run of columns. The map moves only if it must, and then keeps its scale if it can. */
export function choose(run) {
  const stretch = stretchOfRun(run);
  if (!isInView(stretch)) {
    const spare = state.view.to - state.view.from - (stretch.to - stretch.from);
    setView(spare > 0 ? widened(stretch, spare / 2 + 1) : withAMargin(stretch));
  }
  state.chosen = run;
  return draw(run, run.first);
}

export function zoomTo(run) {
  setView(withAMargin(stretchOfRun(run)));
  return choose(run);
}

/** Pointing is only a look, so it leaves the chosen run as it is. */
export function pointAt(index) {
  outline(index);
  redrawMarks();
}

/** After the last run comes the first again. Returns whether there is any. */
export function step(runs, { backwards }) {
  if (runs.length === 0) return false;
  const { first } = state.chosen;
  const next = runs.find((run) => run.first > first) ?? runs[0];
  const previous = runs.findLast((run) => run.last < first) ?? runs.at(-1);
  choose(backwards ? previous : next);
  return true;
}

/** Show this alignment's rows and its line, and keep to the same letter of a. Nothing is drawn yet. */
export function setShown(alignment) {
  const index = data.alignments.indexOf(alignment);
  const { a } = pointedColumn();
  state.shown = alignment;
  state.pointed = columnAt(a);
  state.chosen = oneColumn(state.pointed);
  element("shown").value = index;
  document.querySelector(`#lines [value="${index}"]`).checked = true;
}
