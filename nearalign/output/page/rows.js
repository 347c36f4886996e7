// The rows of the shown alignment, coloured by probability.

import { clamp, columnsOf, data, element, inGivenA, inGivenB, state, stretchOfGivenA } from "./data.js";
import { redrawMarks } from "./map.js";

export const rows = element("alignment");

const BLOCKS_SHOWN = 4;
const PIXELS_OF_A_COLUMN = 10;
const PIXELS_OF_THE_POSITIONS = 90;

/** A class of page.css. */
function gradeOf(probability) {
  if (probability >= 0.95) return "sure";
  if (probability >= 0.8) return "likely";
  if (probability >= 0.5) return "open";
  return "doubtful";
}

function newElement(tag, properties) {
  return Object.assign(document.createElement(tag), properties);
}

function columnElement(column, index) {
  const mark = column.letterA.toUpperCase() === column.letterB.toUpperCase() ? "|" : " ";
  const span = newElement("span", { textContent: `${column.letterA}\n${mark}\n${column.letterB}` });
  span.classList.add(gradeOf(column.probability));
  if (column.a < state.view.from - 1 || column.a > state.view.to) span.classList.add("outside");
  if (index === state.pointed) span.classList.add("pointed");
  span.dataset.column = index;
  return span;
}

/** The columns from index `start` up to `end`, after the positions of their first letters. */
function blockElement(columns, start, end) {
  const first = columns[start];
  const firstA = first.letterA === "-" ? first.a + 1 : first.a;
  const firstB = first.letterB === "-" ? first.b + 1 : first.b;
  const block = newElement("div", { className: "block" });
  const positions = `a ${inGivenA(firstA)}\n\nb ${inGivenB(firstB)}`;
  block.append(newElement("span", { className: "ends", textContent: positions }));
  for (let index = start; index < end; index++) block.append(columnElement(columns[index], index));
  return block;
}

/** Without this, the last row that is drawn would pass for the end of the alignment. */
function describePart(first, last, total) {
  if (first === 1 && last === total) return "";
  return `These are columns ${first} to ${last} of ${total}. To see others, point at them on the map.`;
}

/** A few blocks, around the column with this index. */
export function drawRows(middle) {
  const columns = columnsOf(state.shown);
  const room = (rows.clientWidth - PIXELS_OF_THE_POSITIONS) / PIXELS_OF_A_COLUMN;
  const blockWidth = Math.max(10, Math.floor(room / 5) * 5);
  state.columnCount = Math.min(columns.length, BLOCKS_SHOWN * blockWidth);
  const columnsBefore = Math.floor((state.columnCount - blockWidth) / 2); // so that it lies in the middle of a block
  state.firstColumn = clamp(middle - columnsBefore, 0, columns.length - state.columnCount);
  const end = state.firstColumn + state.columnCount;
  rows.replaceChildren();
  for (let start = state.firstColumn; start < end; start += blockWidth) {
    rows.append(blockElement(columns, start, Math.min(start + blockWidth, end)));
  }
  element("part").textContent = describePart(state.firstColumn + 1, end, columns.length);
}

/** The indexes of the columns at which a doubt starts. A doubt is a run of gaps, or of columns that are not sure. */
export function startsOfDoubts() {
  const isInDoubt = ({ letterA, letterB, probability }) =>
    letterA === "-" || letterB === "-" || gradeOf(probability) !== "sure";
  const doubted = columnsOf(state.shown).map(isInDoubt);
  return [...doubted.keys()].filter((index) => doubted[index] && !doubted[index - 1]);
}

function describe(column, number) {
  const inA = column.letterA === "-" ? "a gap" : `${column.letterA} at a ${inGivenA(column.a)}`;
  const inB = column.letterB === "-" ? "a gap" : `${column.letterB} at b ${inGivenB(column.b)}`;
  const probability = column.probability ? column.probability.toFixed(3) : "below 0.001";
  return `Column ${number}: ${inA} against ${inB}, probability ${probability}`;
}

/** Mark the column with this index, in the rows and on the map, and describe it. */
export function pointAt(index) {
  const columns = columnsOf(state.shown);
  state.pointed = clamp(index, 0, columns.length - 1);
  const isDrawn = state.pointed >= state.firstColumn && state.pointed < state.firstColumn + state.columnCount;
  if (!isDrawn) drawRows(state.pointed);
  rows.querySelector(".pointed")?.classList.remove("pointed");
  rows.querySelector(`[data-column="${state.pointed}"]`).classList.add("pointed");
  element("pointed").textContent = describe(columns[state.pointed], state.pointed + 1);
  redrawMarks();
}

export function saveAsFasta() {
  const { name, score, beforeA, beforeB } = state.shown;
  const columns = columnsOf(state.shown);
  const last = columns.at(-1);
  const inA = stretchOfGivenA(beforeA + 1, last.a);
  const endsInB = [inGivenB(beforeB + 1), inGivenB(last.b)];
  if (data.isReverseStrand) endsInB.reverse();
  const strand = data.chosenStrand ? ` strand=${data.chosenStrand}` : "";
  const lines = [
    `>${data.nameA} score=${score} start=${inA.start} end=${inA.end}`,
    columns.map((column) => column.letterA).join(""),
    `>${data.nameB} score=${score} start=${endsInB[0]} end=${endsInB[1]}${strand}`,
    columns.map((column) => column.letterB).join(""),
  ];
  const file = new Blob([`${lines.join("\n")}\n`], { type: "text/plain" });
  newElement("a", { href: URL.createObjectURL(file), download: `${name.replace(" ", "_")}.fa` }).click();
}
