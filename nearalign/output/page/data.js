// The data in the page, and what the reader is looking at.
// Positions count from 1, along the letters as they are aligned. They go back to a and b as given only for the reader.
// A stretch is some positions of a, `from` and `to`. A run is some columns, by the indexes of its `first` and `last`.

export const element = (id) => document.getElementById(id);
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export const data = JSON.parse(element("data").textContent);

function decoded(base64) {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0)).buffer;
}

/** The likely pairs of letters, in ascending order, as three arrays. */
export const pairs = {
  a: new Int32Array(decoded(data.pairs.a)),
  b: new Int32Array(decoded(data.pairs.b)),
  probability: new Float32Array(decoded(data.pairs.probability)),
};

export const state = {
  view: { from: 1, to: data.lettersA.length }, // the stretch of a on the map
  shown: data.alignments[0], // the alignment whose rows are shown
  drawn: { first: 0, last: 0 }, // the run of its columns that is drawn
  chosen: { first: 0, last: 0 }, // the run that the reader went to, from which "Next" goes on
  pointed: 0, // the column that is pointed at
};

/** Against DNA, a protein has each residue three times. */
function asAResidue(side, position) {
  return data.proteinSide === side ? Math.ceil(position / 3) : position;
}

/** Of the three positions that such a residue has, only the middle one bears its letter and its number. */
export function isLabelledInA(position) {
  return data.proteinSide !== "a" || position % 3 === 2;
}

/** A circle is opened at `data.cut`, which is null for a straight sequence. */
export function inGivenA(position) {
  if (data.cut === null) return asAResidue("a", position);
  return ((data.cut - 1 + position - 1) % data.lettersA.length) + 1;
}

/** A stretch that crosses a circle's join ends past its length. */
export function stretchOfGivenA(from, to) {
  const start = inGivenA(from);
  return { start, end: data.cut === null ? inGivenA(to) : start + to - from };
}

export function inGivenB(position) {
  return asAResidue("b", data.isReverseStrand ? data.lettersB.length + 1 - position : position);
}

/** By binary search, the first index below `end` from which a test holds, or else `end`. */
function firstWhere(end, holds) {
  let low = 0;
  let high = end;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (holds(middle)) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

/** The index of the first likely pair at this position of a, or after it. */
export function firstPairFrom(a) {
  return firstWhere(pairs.a.length, (index) => pairs.a[index] >= a);
}

function probabilityOfPair(a, b) {
  const index = firstWhere(pairs.a.length, (each) => pairs.a[each] > a || (pairs.a[each] === a && pairs.b[each] >= b));
  const isListed = pairs.a[index] === a && pairs.b[index] === b;
  return isListed ? pairs.probability[index] : 0;
}

/** The same function, but it works out its answer only once for each alignment. */
function remembered(answerFor) {
  const answers = new Map();
  return (alignment) => {
    if (!answers.has(alignment)) answers.set(alignment, answerFor(alignment));
    return answers.get(alignment);
  };
}

/** The characters that a column is drawn with, from the top down. A protein's residues take the place of its row. */
function charactersOf(alignment, index, letterA, letterB) {
  if (!alignment.marksOfGenes) return [letterA, letterA.toUpperCase() === letterB.toUpperCase() ? "|" : " ", letterB];
  const [mark, residueA, residueB] = alignment.marksOfGenes.map((row) => row[index]);
  if (residueA === undefined) return [letterA, mark, letterB];
  if (data.proteinSide === "a") return [residueA, mark, letterB, residueB];
  if (data.proteinSide === "b") return [residueA, letterA, mark, residueB];
  return [residueA, letterA, mark, letterB, residueB];
}

/** The index of a's row among those lines. The marks come next, and then the row of b. */
export const LINE_OF_A = data.alignments[0].marksOfGenes?.[1] && data.proteinSide !== "a" ? 1 : 0;

/** Each column has its letters, its probability, and the letters of a and b that are used up to and including it. */
export const columnsOf = remembered((alignment) => {
  const columns = [];
  let a = alignment.beforeA;
  let b = alignment.beforeB;
  let gapColumns = 0;
  for (const [length, hasA, hasB] of alignment.runs) {
    for (let count = 0; count < length; count++) {
      if (hasA) a++;
      if (hasB) b++;
      const letterA = hasA ? data.lettersA[a - 1] : "-";
      const letterB = hasB ? data.lettersB[b - 1] : "-";
      const probability = hasA && hasB ? probabilityOfPair(a, b) : alignment.gapProbabilities[gapColumns++];
      const characters = charactersOf(alignment, columns.length, letterA, letterB);
      columns.push({ a, b, letterA, letterB, characters, probability });
    }
  }
  return columns;
});

/** The index of the shown alignment's first column at this position of a, or else of its last. */
export function columnAt(a) {
  const columns = columnsOf(state.shown);
  return firstWhere(columns.length - 1, (index) => columns[index].a >= a);
}

export function pointedColumn() {
  return columnsOf(state.shown)[state.pointed];
}

export function oneColumn(index) {
  return { first: index, last: index };
}

/** The run of the best alignment's columns that a site has. Its two numbers count the letters of a and b together. */
export function runOfSite({ lettersBefore, lettersUpToItsEnd }) {
  const columns = columnsOf(data.alignments[0]);
  const lettersUsed = (index) => columns[index].a + columns[index].b;
  const first = firstWhere(columns.length - 1, (index) => lettersUsed(index) > lettersBefore);
  const end = firstWhere(columns.length, (index) => lettersUsed(index) > lettersUpToItsEnd);
  return { first, last: Math.max(first, end - 1) };
}

/** A class of page.css. */
export function gradeOf(probability) {
  if (probability >= 0.95) return "sure";
  if (probability >= 0.8) return "likely";
  if (probability >= 0.5) return "open";
  return "doubtful";
}

function hasAGap({ letterA, letterB }) {
  return letterA === "-" || letterB === "-";
}

/** Two alignments share a column if it has the same letters, after the same letters. */
export function isInBest(column) {
  const columns = columnsOf(data.alignments[0]);
  const index = firstWhere(columns.length - 1, (each) => columns[each].a + columns[each].b >= column.a + column.b);
  return ["a", "b", "letterA", "letterB"].every((key) => columns[index][key] === column[key]);
}

/** The runs of an alignment's columns for which a test holds. */
function runsWhere(alignment, holds) {
  const runs = [];
  columnsOf(alignment).forEach((column, index) => {
    if (!holds(column)) return;
    if (runs.at(-1)?.last === index - 1) {
      runs.at(-1).last = index;
    } else {
      runs.push(oneColumn(index));
    }
  });
  return runs;
}

/** A doubt is a run of gaps, or of columns that are not sure. */
export const doubtsOf = remembered((alignment) =>
  runsWhere(alignment, (column) => hasAGap(column) || gradeOf(column.probability) !== "sure"),
);

/** A difference is a run of columns that the best alignment lacks. */
export const differencesOf = remembered((alignment) => runsWhere(alignment, (column) => !isInBest(column)));
