// Links a run's chart and its event log both ways, without moving the page.
"use strict";

const log = document.querySelector(".log");
const scroller = () => document.querySelector("#chart .scroll");
let chosen = null;
let centre = 0.5;

function choose(number) {
  const row = document.getElementById(`event-${number}`);
  const point = document.getElementById(`point-${number}`);
  if (!row) return;
  chosen = number;
  for (const old of document.querySelectorAll(".chosen")) {
    old.classList.remove("chosen");
    old.removeAttribute("aria-current");
  }
  row.classList.add("chosen");
  row.setAttribute("aria-current", "true");
  point.classList.add("chosen");

  const view = scroller();
  const x = point.dataset.x - view.scrollLeft;
  if (x < 0 || x > view.clientWidth) view.scrollLeft += x - view.clientWidth / 2;
  const frame = log.getBoundingClientRect();
  const box = row.getBoundingClientRect();
  const top = frame.top + log.querySelector("th").offsetHeight;
  if (box.top < top || box.bottom > frame.bottom) log.scrollTop += box.top - top - 2;
  return row;
}

function nearest(plot, clientX) {
  const x = clientX - plot.getBoundingClientRect().left;
  const away = (point) => Math.abs(point.dataset.x - x);
  const points = [...plot.querySelectorAll(".point-of-event")];
  return points.reduce((best, point) => (away(point) < away(best) ? point : best)).id;
}

const numberIn = (text) => Number(text.split("-").pop());

document.addEventListener("click", (event) => {
  const plot = event.target.closest(".plot");
  const row = event.target.closest(".log tbody tr");
  if (!plot && !row) return;
  event.preventDefault();
  const link = event.target.closest("a[href]")?.getAttribute("href");
  const number = numberIn(row?.id ?? link ?? nearest(plot, event.clientX));
  choose(number).querySelector("a").focus({ preventScroll: true });
});

log.addEventListener("focusin", (event) => {
  const row = event.target.closest("tbody tr");
  if (row) choose(numberIn(row.id));
});

log.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || chosen === null) return;
  event.preventDefault();
  choose(chosen + step)?.querySelector("a").focus({ preventScroll: true });
});

// Zooming swaps the chart. It keeps the chosen event in view, or else the same middle.
document.addEventListener("htmx:beforeSwap", () => {
  const view = scroller();
  centre = (view.scrollLeft + view.clientWidth / 2) / view.scrollWidth;
});
document.addEventListener("htmx:afterSettle", () => {
  const view = scroller();
  view.scrollLeft = centre * view.scrollWidth - view.clientWidth / 2;
  if (chosen !== null) choose(chosen);
});
