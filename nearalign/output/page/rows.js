// The rows of the shown alignment, coloured by probability.

import {
  clamp,
  columnsOf,
  element,
  gradeOf,
  inGivenA,
  inGivenB,
  isInBest,
  LINE_OF_A,
  oneColumn,
  state,
} from "./data.js";

export const rows = element("alignment");

const USUAL_BLOCKS = 4;
const MOST_BLOCKS = 8;
const BLOCKS_BESIDE_A_FOLD = 3;
const COLUMNS_AROUND_A_RUN = 4;
const PIXELS_OF_A_COLUMN = 10;
const PIXELS_OF_THE_POSITIONS = 90;

export function newElement(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function columnElement(column, index) {
  const span = newElement("span", { textContent: column.characters.join("\n") });
  span.classList.add(gradeOf(column.probability));
  span.classList.toggle("outside", column.a < state.view.from - 1 || column.a > state.view.to);
  span.classList.toggle("differs", !isInBest(column));
  span.classList.toggle("chosen", index >= state.chosen.first && index <= state.chosen.last);
  span.dataset.column = index;
  return span;
}

/** The positions of the first letters from this column on, in a and b as given. */
export function positionsFrom(column) {
  const a = column.letterA === "-" ? column.a + 1 : column.a;
  const b = column.letterB === "-" ? column.b + 1 : column.b;
  return { a: inGivenA(a), b: inGivenB(b) };
}

function blockElement(columns, { first, last }) {
  const { a, b } = positionsFrom(columns[first]);
  const block = newElement("div", { className: "block" });
  block.append(newElement("span", { className: "ends", textContent: `${"\n".repeat(LINE_OF_A)}a ${a}\n\nb ${b}` }));
  for (let index = first; index <= last; index++) block.append(columnElement(columns[index], index));
  return block;
}

function blockWidth() {
  const room = (rows.clientWidth - PIXELS_OF_THE_POSITIONS) / PIXELS_OF_A_COLUMN;
  return Math.max(10, Math.floor(room / 5) * 5);
}

export function usualColumnCount() {
  return USUAL_BLOCKS * blockWidth();
}

/** The run takes as few blocks as it can, and lies in their middle. Of a very long one, only the two ends are kept. */
function blocksAround(run, total) {
  const width = blockWidth();
  const blocksOfTheRun = Math.ceil((run.last - run.first + 1 + 2 * COLUMNS_AROUND_A_RUN) / width);
  const blockCount = Math.max(USUAL_BLOCKS, blocksOfTheRun);
  const blocksBefore = Math.floor((blockCount - blocksOfTheRun) / 2);
  const startOfItsBlocks = Math.ceil((run.first + run.last - blocksOfTheRun * width) / 2);
  const count = Math.min(total, blockCount * width);
  const start = clamp(startOfItsBlocks - blocksBefore * width, 0, total - count);

  const blocks = [];
  for (let first = start; first < start + count; first += width) {
    blocks.push({ first, last: Math.min(first + width, start + count) - 1 });
  }
  if (blocks.length > MOST_BLOCKS) blocks.splice(BLOCKS_BESIDE_A_FOLD, blocks.length - 2 * BLOCKS_BESIDE_A_FOLD);
  return blocks;
}

/** Without this, the last row that is drawn would pass for the end of the alignment. */
function describePart(total) {
  const first = state.drawn.first + 1;
  const last = state.drawn.last + 1;
  if (first === 1 && last === total) return "";
  return `These are columns ${first} to ${last} of ${total}. To see others, point at them on the map.`;
}

/** A few blocks, around a run of columns. */
export function drawRows(run) {
  const columns = columnsOf(state.shown);
  const blocks = blocksAround(run, columns.length);
  state.drawn = { first: blocks[0].first, last: blocks.at(-1).last };
  rows.replaceChildren();
  let next = state.drawn.first;
  for (const block of blocks) {
    if (block.first > next) {
      const textContent = `… ${(block.first - next).toLocaleString("en")} more columns …`;
      rows.append(newElement("p", { className: "fold quiet", textContent }));
    }
    rows.append(blockElement(columns, block));
    next = block.last + 1;
  }
  element("part").textContent = describePart(columns.length);
}

function describe(column, number) {
  const inA = column.letterA === "-" ? "a gap" : `${column.letterA} at a ${inGivenA(column.a)}`;
  const inB = column.letterB === "-" ? "a gap" : `${column.letterB} at b ${inGivenB(column.b)}`;
  const probability = column.probability ? column.probability.toFixed(3) : "below 0.001";
  const standing = isInBest(column) ? "" : "; the best alignment lacks it";
  return `Column ${number}: ${inA} against ${inB}, probability ${probability}${standing}`;
}

/** Outline the column with this index, and describe it. */
export function outline(index) {
  const columns = columnsOf(state.shown);
  const drawnColumn = () => rows.querySelector(`[data-column="${state.pointed}"]`);
  state.pointed = clamp(index, 0, columns.length - 1);
  if (!drawnColumn()) drawRows(oneColumn(state.pointed));
  rows.querySelector(".pointed")?.classList.remove("pointed");
  drawnColumn().classList.add("pointed");
  element("pointed").textContent = describe(columns[state.pointed], state.pointed + 1);
}

/** Scroll no further than it takes to have the chosen columns on the screen. */
export function scrollToChosen() {
  const chosen = rows.querySelectorAll(".chosen");
  chosen[chosen.length - 1].scrollIntoView({ block: "nearest" });
  chosen[0].scrollIntoView({ block: "nearest" });
}
