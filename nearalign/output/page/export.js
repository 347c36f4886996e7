// The shown alignment as text: as FASTA in a file, and as rows on the clipboard.

import { columnsOf, data, element, inGivenB, LINE_OF_A, state, stretchOfGivenA } from "./data.js";
import { newElement, positionsFrom, rows } from "./rows.js";

const COLUMNS_OF_A_LINE = 60;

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

/** Blocks of lines, with the positions of their first letters. */
function asText(columns) {
  const digits = String(Math.max(data.lettersA.length, data.lettersB.length) + 1).length;
  const blocks = [];
  for (let start = 0; start < columns.length; start += COLUMNS_OF_A_LINE) {
    const part = columns.slice(start, start + COLUMNS_OF_A_LINE);
    const { a, b } = positionsFrom(part[0]);
    const heads = part[0].characters.map(() => " ".repeat(digits + 2));
    heads[LINE_OF_A] = `a ${String(a).padStart(digits)}`;
    heads[LINE_OF_A + 2] = `b ${String(b).padStart(digits)}`;
    const lines = heads.map((head, line) => `${head} ${part.map((column) => column.characters[line]).join("")}\n`);
    blocks.push(lines.join(""));
  }
  return blocks.join("\n");
}

export async function copyAllColumns() {
  const columns = columnsOf(state.shown);
  try {
    await navigator.clipboard.writeText(asText(columns));
    element("copied").textContent = `Copied all ${columns.length.toLocaleString("en")} columns.`;
  } catch {
    element("copied").textContent = "The browser did not allow that. Select some columns and copy them, or save.";
  }
}

/** The page is made of columns, so the browser's own copy would have one letter on each line. */
export function copySelectedColumns(event) {
  const selection = document.getSelection();
  if (selection.isCollapsed || !rows.contains(selection.anchorNode)) return;
  const range = selection.getRangeAt(0);
  const selected = [...rows.querySelectorAll("[data-column]")].filter((span) => hasTextIn(span, range));
  if (selected.length === 0) return;
  const first = Number(selected[0].dataset.column);
  const last = Number(selected.at(-1).dataset.column);
  event.clipboardData.setData("text/plain", asText(columnsOf(state.shown).slice(first, last + 1)));
  event.preventDefault();
}

/** A range can touch the edge of a column and hold none of its text. */
function hasTextIn(span, range) {
  const text = span.firstChild;
  const endsBeforeIt = range.endContainer === text && range.endOffset === 0;
  const startsAfterIt = range.startContainer === text && range.startOffset === text.length;
  return range.intersectsNode(text) && !endsBeforeIt && !startsAfterIt;
}
