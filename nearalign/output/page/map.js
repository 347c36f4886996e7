// The map: the likely pairs by position in a and by diagonal, alignments as lines, and a track of probabilities.

import {
  clamp,
  columnAt,
  columnsOf,
  data,
  element,
  firstPairFrom,
  inGivenA,
  isLabelledInA,
  pairs,
  pointedColumn,
  state,
  stretchOfGivenA,
} from "./data.js";

export const map = element("map");

const MOST_BINS_ACROSS = 500;
const MOST_BINS_UP = 120;
const MOST_TICKS = 10;
const FAINTEST_FRAMED = 0.01;
const FAINTEST_LETTERED = 0.03;
const PIXELS_OF_A_LETTER = 12;
const PIXELS_OF_THE_MARGINS = 70;
const MOST_LETTERED_DIAGONALS = 28;
const DASHES = { solid: "solid", dotted: "dot", dashed: "dash" }; // from the words of CSS to those of Plotly

export function checkedAlignments() {
  return [...document.querySelectorAll("#lines :checked")].map((box) => data.alignments[box.value]);
}

/** The corners of an alignment's line. A run of pairs is level, an insertion goes up, and a deletion slopes down. */
export function cornersOf(alignment) {
  let a = alignment.beforeA;
  let b = alignment.beforeB;
  const corners = [{ x: a + 0.5, y: b - a }];
  for (const [length, hasA, hasB] of alignment.runs) {
    if (hasA) a += length;
    if (hasB) b += length;
    corners.push({ x: a + 0.5, y: b - a });
  }
  return corners;
}

/** The heights at which the pieces of a line enter and leave the view. */
function heightsInView(corners) {
  const { from, to } = state.view;
  const heights = [];
  for (let index = 1; index < corners.length; index++) {
    const start = corners[index - 1];
    const end = corners[index];
    if (end.x < from || start.x > to) continue;
    if (start.x === end.x) {
      heights.push(start.y, end.y);
    } else {
      const heightAt = (x) => start.y + ((end.y - start.y) * (clamp(x, start.x, end.x) - start.x)) / (end.x - start.x);
      heights.push(heightAt(from), heightAt(to));
    }
  }
  return heights;
}

function forEachPairInView(visit) {
  const end = firstPairFrom(state.view.to + 1);
  for (let index = firstPairFrom(state.view.from); index < end; index++) {
    visit(pairs.a[index], pairs.b[index], pairs.probability[index]);
  }
}

/** The diagonals that the view needs: those of its likely pairs and of its lines. */
function diagonalsInView(alignments) {
  let diagonals = [];
  forEachPairInView((a, b, probability) => {
    if (probability >= FAINTEST_FRAMED) diagonals.push(b - a);
  });
  // In a wide view, a long end gap would flatten all the rest, so the outermost few pairs and the lines may run off.
  const leftOut = diagonals.length > 3000 ? Math.floor(diagonals.length / 300) : 0;
  if (leftOut === 0) diagonals = diagonals.concat(...alignments.map(cornersOf).map(heightsInView));

  const sorted = Float64Array.from(diagonals).sort();
  const low = sorted[leftOut] ?? 0;
  const high = sorted.at(-1 - leftOut) ?? 0;
  const padding = 2 + Math.ceil((high - low) / 25);
  return { low: Math.floor(low) - padding, high: Math.ceil(high) + padding };
}

/** Cells are pooled to about one a pixel. A bin is `size` positions or diagonals, and Plotly wants its `centre`. */
function binsOf(first, last, mostBins) {
  const size = Math.ceil((last - first + 1) / mostBins);
  return {
    size,
    count: Math.ceil((last - first + 1) / size),
    centre: first + (size - 1) / 2,
    indexOf: (value) => Math.floor((value - first) / size),
  };
}

/** Each bin has the probability of its likeliest pair. */
function heatMap(across, diagonals, showsLetters) {
  const up = binsOf(diagonals.low, diagonals.high, MOST_BINS_UP);
  const z = Array.from({ length: up.count }, () => Array(across.count).fill(null));
  const text = Array.from({ length: up.count }, () => Array(across.count).fill(""));
  forEachPairInView((a, b, probability) => {
    const row = up.indexOf(b - a);
    const column = across.indexOf(a);
    if (row < 0 || row >= up.count) return;
    z[row][column] = Math.max(z[row][column], probability);
    text[row][column] = probability >= FAINTEST_LETTERED ? data.lettersB[b - 1] : "";
  });

  const trace = {
    type: "heatmap",
    z,
    x0: across.centre,
    dx: across.size,
    y0: up.centre,
    dy: up.size,
    zmin: 0,
    zmax: 1,
    colorscale: [
      [0, "#e6f0f9"],
      [1, "#3d8bc9"],
    ],
    showscale: false,
    hoverinfo: "none",
  };
  if (showsLetters && diagonals.high - diagonals.low < MOST_LETTERED_DIAGONALS) {
    Object.assign(trace, { text, texttemplate: "%{text}", textfont: { size: 10, color: "#000" } });
  }
  return trace;
}

/** Each bar has the probability of its least likely column. */
function track(across) {
  const { from, to } = state.view;
  const lowest = Array(across.count).fill(null);
  for (const { a, probability } of columnsOf(state.shown).slice(columnAt(from), columnAt(to + 1) + 1)) {
    if (a < from || a > to) continue;
    const bar = across.indexOf(a);
    lowest[bar] = Math.min(lowest[bar] ?? 1, probability);
  }
  return {
    type: "bar",
    y: lowest,
    x0: across.centre,
    dx: across.size,
    width: across.size,
    yaxis: "y2",
    marker: { color: "#6aa7d6", line: { width: 0 } },
    hoverinfo: "none",
  };
}

function lineOf(alignment, showsLetters) {
  const sample = getComputedStyle(document.querySelectorAll("#lines .line")[data.alignments.indexOf(alignment)]);
  const corners = cornersOf(alignment);
  const drop = showsLetters ? 0.5 : 0; // so that it passes under the letters, not through them
  return {
    name: alignment.name,
    x: corners.map((corner) => corner.x),
    y: corners.map((corner) => corner.y - drop),
    mode: "lines",
    line: { color: sample.borderTopColor, dash: DASHES[sample.borderTopStyle], width: 1.8 },
    hoverinfo: "skip",
  };
}

/** The letters of a, and the position of every tenth. */
function letterTicks() {
  const { from, to } = state.view;
  const positions = Array.from({ length: to - from + 1 }, (_, index) => from + index).filter(isLabelledInA);
  const labels = positions.map((a) => data.lettersA[a - 1] + (inGivenA(a) % 10 === 0 ? `<br>${inGivenA(a)}` : ""));
  return { tickvals: positions, ticktext: labels, tickangle: 0 };
}

/** Plotly would count from a circle's cut, or thrice for a residue. So these are at round positions of a as given. */
function positionTicks() {
  if (data.cut === null && data.proteinSide !== "a") return { tickformat: ",d" };
  const { from, to } = state.view;
  const { start, end } = stretchOfGivenA(from, to);
  const leastStep = Math.max(1, (end - start) / MOST_TICKS);
  const powerOfTen = 10 ** Math.floor(Math.log10(leastStep));
  const step = [1, 2, 5, 10].map((factor) => factor * powerOfTen).find((each) => each >= leastStep);
  const positions = [];
  for (let a = from; a <= to; a++) {
    if (isLabelledInA(a) && inGivenA(a) % step === 0) positions.push(a);
  }
  return { tickvals: positions, ticktext: positions.map((a) => inGivenA(a).toLocaleString("en")) };
}

/** The part of a whose rows are shown below. It is marked unless it is the whole alignment, or most of the view. */
function shownStretch() {
  const columns = columnsOf(state.shown);
  const first = columns[state.drawn.first].a;
  const last = columns[state.drawn.last].a;
  const isPart = state.drawn.last - state.drawn.first + 1 < columns.length;
  const isNarrow = last - first < (state.view.to - state.view.from) * 0.8;
  return { x0: first - 0.5, x1: last + 0.5, visible: isPart && isNarrow };
}

/** Says what the yellow stripe is. It runs towards the middle of the map, where there is room. */
function labelOfShownStretch() {
  const { x0, x1, visible } = shownStretch();
  const { from, to } = state.view;
  const isOnTheLeft = x0 + x1 < from + to;
  return {
    text: "yellow: the letters shown below",
    x: isOnTheLeft ? Math.max(x0, from) : Math.min(x1, to),
    xanchor: isOnTheLeft ? "left" : "right",
    y: 1,
    yref: "paper",
    yanchor: "bottom",
    showarrow: false,
    visible,
  };
}

/** A stripe over the part whose rows are shown, and an upright line at the column that is pointed at. */
function marks() {
  const upright = { yref: "paper", y0: 0, y1: 1 };
  const { a } = pointedColumn();
  const stripe = {
    type: "rect",
    ...upright,
    line: { width: 0 },
    fillcolor: "#f0e44255",
    layer: "below",
    ...shownStretch(),
  };
  const line = { type: "line", ...upright, line: { width: 1 }, x0: a, x1: a };
  return { shapes: [stripe, line], annotations: [labelOfShownStretch()] };
}

function layoutOf(diagonals, showsLetters) {
  const { low, high } = diagonals;
  return {
    margin: { l: 62, r: 8, t: 22, b: 52 },
    showlegend: false,
    hovermode: "x",
    font: { family: "system-ui, sans-serif" },
    xaxis: {
      range: [state.view.from - 0.5, state.view.to + 0.5],
      anchor: "y2",
      title: { text: "position in a", standoff: 4 },
      showgrid: false,
      zeroline: false,
      ...(showsLetters ? letterTicks() : positionTicks()),
    },
    yaxis: {
      range: [low - 0.5, high + 0.5],
      domain: [0.26, 1],
      fixedrange: true,
      automargin: true,
      title: {
        text: data.cut === null ? "position in b − position in a" : "position in b − in a, from the cut",
        standoff: 6,
      },
      tickformat: ",d",
      dtick: high - low < 9 ? 1 : null,
      zeroline: false,
    },
    yaxis2: { range: [0, 1], domain: [0, 0.19], fixedrange: true, tickvals: [0, 1], title: { text: "probability" } },
    ...marks(),
  };
}

export function drawMap() {
  const { from, to } = state.view;
  const alignments = checkedAlignments();
  const diagonals = diagonalsInView(alignments);
  const across = binsOf(from, to, MOST_BINS_ACROSS);
  const showsLetters = (to - from + 1) * PIXELS_OF_A_LETTER < map.clientWidth - PIXELS_OF_THE_MARGINS;
  const lines = alignments.map((alignment) => lineOf(alignment, showsLetters));
  const traces = [heatMap(across, diagonals, showsLetters), track(across), ...lines];
  const options = { displayModeBar: false, responsive: true, doubleClick: false, showTips: false };
  const { start, end } = stretchOfGivenA(from, to);
  element("view").textContent = `a ${start}..${end}`;
  return Plotly.react(map, traces, layoutOf(diagonals, showsLetters), options);
}

/** The position of a that is drawn this far from the left edge of the window. */
export function positionAtPixel(x) {
  const { from, to } = state.view;
  const area = map.querySelector(".nsewdrag").getBoundingClientRect();
  return clamp(from + Math.floor(((x - area.left) / area.width) * (to - from + 1)), from, to);
}

export function redrawMarks() {
  Plotly.relayout(map, marks());
}
