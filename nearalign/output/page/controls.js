// What the buttons, the keys, the mouse and a finger do.

import { columnAt, columnsOf, data, differencesOf, doubtsOf, element, oneColumn, runOfSite, state } from "./data.js";
import { copyAllColumns, copySelectedColumns, saveAsFasta } from "./export.js";
import { checkedAlignments, drawMap, map, positionAtPixel } from "./map.js";
import { choose, pointAt, setShown, setView, show, step, stretchAround, WHOLE, widened, zoomTo } from "./navigation.js";
import { rows, scrollToChosen, usualColumnCount } from "./rows.js";

const ZOOM_OF_A_DOUBLE_CLICK = 4;
const MILLISECONDS_OF_A_DOUBLE_CLICK = 400;
const PIXELS_OF_A_STEADY_HAND = 5;
// How far each key moves the two ends of the view, in quarters of its width.
const MOVES = {
  "+": { from: 1, to: -1 },
  "=": { from: 1, to: -1 },
  "-": { from: -2, to: 2 },
  ArrowLeft: { from: -1, to: -1 },
  ArrowRight: { from: 1, to: 1 },
};

/** A table that is empty is not in the page. */
function on(selector, eventName, act, options) {
  document.querySelector(selector)?.addEventListener(eventName, act, options);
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

function zoomInOrOut(position) {
  const width = state.view.to - state.view.from;
  const isWhole = width === WHOLE.to - WHOLE.from;
  show(isWhole ? widened({ from: position, to: position }, width / ZOOM_OF_A_DOUBLE_CLICK / 2) : WHOLE);
}

/** Plotly covers the page while a button is down, so the browser sees no double click. */
function watchForDoubleClicks() {
  let earlier = null;
  on("#map", "pointerdown", (event) => {
    if (event.pointerType !== "mouse" || event.button !== 0) return;
    const isSoon = earlier !== null && event.timeStamp - earlier.timeStamp < MILLISECONDS_OF_A_DOUBLE_CLICK;
    if (isSoon && Math.abs(event.clientX - earlier.clientX) < PIXELS_OF_A_STEADY_HAND) {
      earlier = null;
      event.preventDefault(); // or Plotly would start a drag on a map that is being redrawn
      zoomInOrOut(positionAtPixel(event.clientX));
    } else {
      earlier = event;
    }
  });
}

/** Plotly never sees a finger, since it would take a swipe for a zoom. A swipe that scrolls has no pointerup. */
function watchForTaps() {
  on("#map", "touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
  on("#map", "touchend", (event) => event.cancelable && event.preventDefault()); // or a click would follow
  on("#map", "pointerup", (event) => {
    if (event.pointerType !== "touch" || !event.isPrimary) return;
    choose(oneColumn(columnAt(positionAtPixel(event.clientX))));
    scrollToChosen();
  });
}

function watchTheMap() {
  map.on("plotly_relayout", (change) => {
    if ("xaxis.range[0]" in change) show({ from: change["xaxis.range[0]"], to: change["xaxis.range[1]"] });
  });
  map.on("plotly_hover", (hover) => pointAt(columnAt(Math.round(hover.xvals[0]))));
  watchForDoubleClicks();
  watchForTaps();
  on("#map", "keydown", (event) => {
    if (event.ctrlKey || event.metaKey) return; // those zoom the browser
    if (press(event.key)) event.preventDefault();
  });
  on("main", "click", (event) => press(event.target.dataset.key));
  on("#lines", "change", drawMap);
}

function pickedAlignment() {
  return data.alignments[element("shown").value];
}

/** Any but the best opens where it first differs from that one. */
function showPicked() {
  setShown(pickedAlignment());
  return choose(differencesOf(state.shown)[0] ?? state.chosen);
}

function watchTheRows() {
  const stepThrough = (runsOf, backwards) => () => {
    if (step(runsOf(state.shown), { backwards })) scrollToChosen();
  };
  on("#previous-doubt", "click", stepThrough(doubtsOf, true));
  on("#next-doubt", "click", stepThrough(doubtsOf, false));
  on("#previous-difference", "click", stepThrough(differencesOf, true));
  on("#next-difference", "click", stepThrough(differencesOf, false));
  on("#shown", "change", showPicked);
  on("#save", "click", saveAsFasta);
  on("#copy", "click", copyAllColumns);
  document.addEventListener("copy", copySelectedColumns);

  on("#alignment", "mousemove", ({ target }) => {
    if (target.dataset.column && !target.matches(".pointed")) pointAt(Number(target.dataset.column));
  });
  on("#alignment", "click", ({ target }) => {
    const endsASelection = !document.getSelection().isCollapsed;
    if (target.dataset.column && !endsASelection) zoomTo(oneColumn(Number(target.dataset.column)));
  });
  on("#alignment", "keydown", (event) => {
    const steps = { ArrowLeft: -1, ArrowRight: 1, PageUp: -usualColumnCount(), PageDown: usualColumnCount() };
    if (event.key === "Enter") {
      zoomTo(oneColumn(state.pointed));
    } else if (event.key in steps) {
      pointAt(state.pointed + steps[event.key]);
      event.preventDefault();
    }
  });
}

/** For a row of the table of sites or of alternatives. If the screen has no room for both, the letters beat the map. */
function goTo(row, run) {
  document.querySelector("tr.chosen")?.classList.remove("chosen");
  row.classList.add("chosen");
  zoomTo(run);
  rows.focus({ preventScroll: true });
  map.scrollIntoView({ block: "start" });
  scrollToChosen();
}

function watchTheTables() {
  on("#sites tbody", "click", (event) => {
    const row = event.target.closest("tr");
    setShown(data.alignments[0]);
    goTo(row, runOfSite(data.sites[row.sectionRowIndex]));
  });
  on("#alternatives tbody", "click", (event) => {
    const row = event.target.closest("tr");
    setShown(data.alignments.find(({ name }) => name === row.dataset.name));
    goTo(row, differencesOf(state.shown)[0] ?? { first: 0, last: columnsOf(state.shown).length - 1 });
  });
}

function watchTheWindow() {
  // After Back or a reload, the browser fills the list and the boxes in again, and sends no event for that.
  window.addEventListener("pageshow", () => (pickedAlignment() === state.shown ? drawMap() : showPicked()));
  // A phone changes the height while it scrolls.
  let width = window.innerWidth;
  window.addEventListener("resize", () => {
    if (window.innerWidth !== width) show(state.view);
    width = window.innerWidth;
  });
}

/** The first site comes before a mere low probability, which the ends of a local alignment always have. */
function firstPlaceToLook() {
  return data.sites.length > 0 ? runOfSite(data.sites[0]) : (doubtsOf(state.shown)[0] ?? oneColumn(0));
}

watchTheWindow();
setView(stretchAround([state.shown, ...checkedAlignments()]));
await (pickedAlignment() === state.shown ? choose(firstPlaceToLook()) : showPicked());
watchTheMap();
watchTheRows();
watchTheTables();
document.body.dataset.ready = true;
