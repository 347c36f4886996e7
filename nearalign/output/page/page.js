// Draws the data in the page. Positions in b are as aligned, and are turned back only for the reader.
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const [lettersA, lettersB] = data.letters;
const [map, panel] = [element("map"), element("alignment")];
const decoded = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0)).buffer;
const [cellA, cellB, cellChance] = [Int32Array, Int32Array, Float32Array].map((Kind, n) => new Kind(decoded(data.cells[n])));

const MOST_BINS = [500, 120];
const BLOCKS_SHOWN = 4;
const DASHES = { rank: "solid", consensus: "dot", known: "dash", alternative: "solid" };
const GRADES = [[0.95, "sure"], [0.8, "likely"], [0.5, "open"], [0, "doubtful"]];

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const asGiven = (inB) => (data.turned ? lettersB.length + 1 - inB : inB);

/** The first index below `end` at which a rising test holds. */
function firstWhere(end, holds) {
  let [low, high] = [0, end];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = holds(middle) ? [low, middle] : [middle + 1, high];
  }
  return low;
}

function chanceOf(a, b) {
  const cell = firstWhere(cellA.length, (n) => cellA[n] > a || (cellA[n] === a && cellB[n] >= b));
  return cellA[cell] === a && cellB[cell] === b ? cellChance[cell] : 0;
}

/** Each column has the letters of a and b used so far. They are spelled out when first shown. */
function columnsOf(alignment) {
  if (!alignment.columns) {
    let [[a, b], gap] = [alignment.before, 0];
    alignment.columns = alignment.runs.flatMap(([length, hasA, hasB]) =>
      Array.from({ length }, () => {
        [a, b] = [a + hasA, b + hasB];
        const [x, y] = [hasA ? lettersA[a - 1] : "-", hasB ? lettersB[b - 1] : "-"];
        return { a, b, x, y, chance: hasA && hasB ? chanceOf(a, b) : alignment.gaps[gap++] };
      }),
    );
  }
  return alignment.columns;
}

/** On the map, a run of pairs is level, a gap in a goes straight up, and a gap in b slopes down. */
function cornersOf({ before, runs }) {
  let [a, b] = before;
  const corners = [[a + 0.5, b - a]];
  for (const [length, hasA, hasB] of runs) {
    [a, b] = [a + length * hasA, b + length * hasB];
    corners.push([a + 0.5, b - a]);
  }
  return corners;
}

const checked = () => [...document.querySelectorAll("#lines :checked")].map((box) => data.alignments[box.value]);
const state = { view: [1, lettersA.length], shown: data.alignments[0], first: 0, count: 0, pointed: 0 };
const columnAt = (a) => firstWhere(columnsOf(state.shown).length - 1, (n) => columnsOf(state.shown)[n].a >= a);

/** The diagonals that the view needs: those of its likely pairs and of its lines. */
function diagonalsIn(from, to, cells, lines) {
  const found = [];
  for (let n = cells[0]; n < cells[1]; n++) if (cellChance[n] >= 0.01) found.push(cellB[n] - cellA[n]);
  // In a wide view, a long end gap would flatten all the rest, so the outermost few pairs and the lines may run off.
  const spared = found.length > 3000 ? Math.floor(found.length / 300) : 0;
  for (const corners of spared ? [] : lines) {
    corners.slice(1).forEach(([x, y], n) => {
      const [before, height] = corners[n];
      const at = (edge) => height + ((y - height) * (clamp(edge, before, x) - before)) / (x - before || 1);
      if (x >= from && before <= to) found.push(at(from), x > before ? at(to) : y);
    });
  }
  const sorted = Float64Array.from(found).sort();
  const [low, high] = [sorted[spared] ?? 0, sorted.at(-1 - spared) ?? 0];
  const padding = 2 + Math.ceil((high - low) / 25);
  return [Math.floor(low) - padding, Math.ceil(high) + padding];
}

/** Cells are pooled to about one a pixel, keeping the likeliest, and the least sure column of the track. */
function pooled(from, to, cells, [low, high]) {
  const [dx, dy] = [Math.ceil((to - from + 1) / MOST_BINS[0]), Math.ceil((high - low + 1) / MOST_BINS[1])];
  const row = () => Array(Math.ceil((to - from + 1) / dx)).fill(null);
  const z = Array.from({ length: Math.ceil((high - low + 1) / dy) }, row);
  const [text, track] = [z.map(() => row().fill("")), row()];
  for (let n = cells[0]; n < cells[1]; n++) {
    const [x, y] = [Math.floor((cellA[n] - from) / dx), Math.floor((cellB[n] - cellA[n] - low) / dy)];
    if (z[y]) [z[y][x], text[y][x]] = [Math.max(z[y][x], cellChance[n]), cellChance[n] >= 0.03 ? lettersB[cellB[n] - 1] : ""];
  }
  for (const { a, chance } of columnsOf(state.shown).slice(columnAt(from), columnAt(to + 1) + 1)) {
    const x = Math.floor((a - from) / dx);
    if (a >= from && a <= to) track[x] = Math.min(track[x] ?? 1, chance);
  }
  return { z, text, track, dx, dy, x0: from + (dx - 1) / 2, y0: low + (dy - 1) / 2 };
}

function drawMap() {
  const [from, to] = state.view;
  const cells = [from, to + 1].map((a) => firstWhere(cellA.length, (n) => cellA[n] >= a));
  const lines = checked().map(cornersOf);
  const [low, high] = diagonalsIn(from, to, cells, lines);
  const { text, track, ...grid } = pooled(from, to, cells, [low, high]);
  const spells = (to - from + 1) * 12 < map.clientWidth - 70;
  const positions = spells ? Array.from({ length: to - from + 1 }, (_, n) => from + n) : [];
  const traces = [
    { type: "heatmap", ...grid, zmin: 0, zmax: 1, colorscale: [[0, "#e6f0f9"], [1, "#3d8bc9"]], showscale: false, hoverinfo: "none",
      ...(spells && high - low < 28 ? { text, texttemplate: "%{text}", textfont: { size: 10, color: "#000" } } : {}) },
    { type: "bar", y: track, x0: grid.x0, dx: grid.dx, width: grid.dx, yaxis: "y2", marker: { color: "#6aa7d6", line: { width: 0 } }, hoverinfo: "none" },
    ...checked().map(({ name }, n) => {
      const kind = name.split(" ")[0];
      const color = getComputedStyle(map).getPropertyValue(`--${kind}`);
      // Lines pass under the letters, not through them.
      const [x, y] = [0, 1].map((axis) => lines[n].map((corner) => corner[axis] - axis * (spells ? 0.5 : 0)));
      return { name, x, y, mode: "lines", line: { color, dash: DASHES[kind], width: 1.6 }, hoverinfo: "skip" };
    }),
  ];
  const ticks = spells ? { tickvals: positions, ticktext: positions.map((a) => lettersA[a - 1] + (a % 10 ? "" : `<br>${a}`)), tickangle: 0 } : { tickformat: ",d" };
  const layout = {
    margin: { l: 62, r: 8, t: 8, b: 52 }, showlegend: false, hovermode: "x", font: { family: "system-ui, sans-serif" },
    xaxis: { range: [from - 0.5, to + 0.5], anchor: "y2", title: { text: "position in a", standoff: 4 }, showgrid: false, zeroline: false, ...ticks },
    yaxis: { range: [low - 0.5, high + 0.5], domain: [0.26, 1], fixedrange: true, title: { text: "position in b less a" }, tickformat: ",d", dtick: high - low < 9 ? 1 : null, zeroline: false },
    yaxis2: { range: [0, 1], domain: [0, 0.19], fixedrange: true, tickvals: [0, 1], title: { text: "probability" } },
    shapes: [{ type: "rect", yref: "paper", y0: 0, y1: 1, line: { width: 0 }, fillcolor: "#f0e44255", layer: "below", ...shownStretch() },
      { type: "line", yref: "paper", y0: 0, y1: 1, line: { width: 1 }, visible: false }],
  };
  element("view").textContent = `a ${from}..${to}`;
  return Plotly.react(map, traces, layout, { displayModeBar: false, responsive: true, doubleClick: false, showTips: false });
}

/** The part of a that the alignment below spells, marked on the map unless that is most of the view. */
function shownStretch() {
  const [first, last] = [state.first, state.first + state.count - 1].map((n) => columnsOf(state.shown)[n].a);
  const isPart = state.count < columnsOf(state.shown).length;
  return { x0: first - 0.5, x1: last + 0.5, visible: isPart && last - first < (state.view[1] - state.view[0]) * 0.8 };
}

function drawAlignment(middle) {
  const columns = columnsOf(state.shown);
  const width = Math.max(10, Math.floor((panel.clientWidth - 90) / 50) * 5);
  state.count = Math.min(columns.length, BLOCKS_SHOWN * width);
  state.first = clamp(middle - (state.count >> 1), 0, columns.length - state.count);
  const span = (className, textContent) => Object.assign(document.createElement("span"), { className, textContent });
  panel.replaceChildren();
  for (let start = state.first; start < state.first + state.count; start += width) {
    const block = Object.assign(document.createElement("div"), { className: "block" });
    const { a, b, x, y } = columns[start];
    block.append(span("ends", `a ${a + (x === "-")}\n\nb ${asGiven(b + (y === "-"))}`));
    columns.slice(start, Math.min(start + width, state.first + state.count)).forEach(({ a, x, y, chance }, n) => {
      const grade = GRADES.find(([least]) => chance >= least)[1] + (a < state.view[0] - 1 || a > state.view[1] ? " outside" : "");
      const mark = x.toUpperCase() === y.toUpperCase() ? "|" : " ";
      block.appendChild(span(grade, `${x}\n${mark}\n${y}`)).dataset.column = start + n;
    });
    panel.append(block);
  }
}

function point(number) {
  state.pointed = clamp(number, 0, columnsOf(state.shown).length - 1);
  if (state.pointed < state.first || state.pointed >= state.first + state.count) drawAlignment(state.pointed);
  panel.querySelector(".pointed")?.classList.remove("pointed");
  panel.querySelector(`[data-column="${state.pointed}"]`).classList.add("pointed");
  const { a, b, x, y, chance } = columnsOf(state.shown)[state.pointed];
  const [inA, inB] = [x === "-" ? "a gap" : `${x} at a ${a}`, y === "-" ? "a gap" : `${y} at b ${asGiven(b)}`];
  element("pointed").textContent = `Column ${state.pointed + 1}: ${inA} against ${inB}, probability ${chance ? chance.toFixed(3) : "below 0.001"}`;
  const [area, line] = map.layout.shapes;
  Plotly.relayout(map, { shapes: [{ ...area, ...shownStretch() }, { ...line, x0: a, x1: a, visible: true }] });
}

function show(from, to) {
  const width = clamp(Math.round(to - from), Math.min(10, lettersA.length - 1), lettersA.length - 1);
  const start = clamp(Math.round((from + to - width) / 2), 1, lettersA.length - width);
  state.view = [start, start + width];
  drawAlignment(columnAt(start + width / 2));
  return drawMap();
}

/** The stretch of a that some alignments cover, with a margin. */
function around(alignments) {
  const ends = alignments.flatMap((each) => [cornersOf(each)[0][0], cornersOf(each).at(-1)[0]]);
  return [Math.min(...ends) - 5, Math.max(...ends) + 5];
}

function press(key) {
  const [from, to] = state.view;
  const quarter = (to - from) / 4;
  const moves = { "+": [1, -1], "=": [1, -1], "-": [-2, 2], ArrowLeft: [-1, -1], ArrowRight: [1, 1] };
  if (key === "Home") return show(1, lettersA.length);
  return moves[key] && show(from + moves[key][0] * quarter, to + moves[key][1] * quarter);
}

function choose(row, alignment, from, to) {
  document.querySelector(".chosen")?.classList.remove("chosen");
  row.classList.add("chosen");
  state.shown = alignment;
  element("shown").value = data.alignments.indexOf(alignment);
  document.querySelector(`#lines [value="${element("shown").value}"]`).checked = true;
  const margin = Math.max(12, (to - from) / 5);
  show(from - margin, to + margin);
  point(columnAt(from));
  map.focus({ preventScroll: true });
  map.scrollIntoView({ block: "start" });
}

/** Where an alternative first departs from rank 1, up to where it comes back for a good while. */
function departure(alignment) {
  const key = ({ a, b }) => a * (lettersB.length + 1) + b;
  const shared = new Set(columnsOf(data.alignments[0]).map(key));
  const places = columnsOf(alignment).filter((column) => !shared.has(key(column))).map(({ a }) => a);
  return places.length ? [places[0], places.find((a, n) => !(places[n + 1] - a < 200))] : around([alignment]);
}

function save() {
  const columns = columnsOf(state.shown);
  const [{ before, name, score }, last] = [state.shown, columns.at(-1)];
  const inB = [before[1] + 1, last.b].map(asGiven);
  const stretches = [[before[0] + 1, last.a], data.turned ? inB.reverse() : inB];
  const record = (side, n) => `>${data.names[n]} score=${score} start=${stretches[n][0]} end=${stretches[n][1]}\n${columns.map((each) => each[side]).join("")}\n`;
  const href = URL.createObjectURL(new Blob(["x", "y"].map(record), { type: "text/plain" }));
  Object.assign(document.createElement("a"), { href, download: `${name.replace(" ", "_")}.fa` }).click();
}

const on = (selector, event, act) => document.querySelector(selector)?.addEventListener(event, act);
const zoomToPointed = () => show(columnsOf(state.shown)[state.pointed].a - 20, columnsOf(state.shown)[state.pointed].a + 20).then(() => point(state.pointed));

await show(...around(checked()));
map.on("plotly_relayout", (change) => "xaxis.range[0]" in change && show(change["xaxis.range[0]"], change["xaxis.range[1]"]));
map.on("plotly_hover", ({ xvals }) => point(columnAt(Math.round(xvals[0]))));
on("#map", "dblclick", () => press("Home"));
on("#map", "keydown", (event) => !event.ctrlKey && !event.metaKey && press(event.key) && event.preventDefault());
on("main", "click", ({ target }) => target.dataset.key && press(target.dataset.key));
on("#lines", "change", drawMap);
on("#save", "click", save);
on("#shown", "change", ({ target }) => {
  state.shown = data.alignments[target.value];
  const [from, to] = around([state.shown]);
  show(...(to < state.view[0] || from > state.view[1] ? [from, to] : state.view));
});
on("#alignment", "mousemove", ({ target }) => target.dataset.column && !target.matches(".pointed") && point(Number(target.dataset.column)));
on("#alignment", "click", ({ target }) => target.dataset.column && zoomToPointed());
on("#alignment", "keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1, PageUp: -state.count, PageDown: state.count }[event.key];
  if (step) point(panel.querySelector(".pointed") ? state.pointed + step : state.first);
  if (event.key === "Enter") zoomToPointed();
  if (step) event.preventDefault();
});
on("#sites tbody", "click", ({ target }) => {
  const row = target.closest("tr");
  choose(row, data.alignments[0], Number(row.dataset.from), Number(row.dataset.to));
});
on("#alternatives tbody", "click", ({ target }) => {
  const row = target.closest("tr");
  const alignment = data.alignments.find(({ name }) => name === row.dataset.name);
  choose(row, alignment, ...departure(alignment));
});
window.addEventListener("resize", () => show(...state.view));
document.body.dataset.ready = true;
