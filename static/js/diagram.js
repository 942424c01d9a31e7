// The time-space diagrams of a page. They share one set of controls and one zoom.

import { draw, fetchFigure, remember, scale } from "./figures.js";
import { fixMargins, sketch } from "./sketch.js";

const TICK_MINUTES = [1, 2, 5, 10, 15, 30, 60, 120, 240];
const PIXELS_PER_TICK = 56;
const MOVES = { earlier: [-0.3, -0.3], later: [0.3, 0.3], in: [0.2, -0.2], out: [-1 / 3, 1 / 3] };

const form = document.getElementById("view");
const corridor = document.getElementById("corridor");
const ends = document.getElementById("ends");
const diagrams = [...document.querySelectorAll(".diagram")];

let home = null;
let zoom = {};

function view() {
  const parameters = new URLSearchParams(new FormData(form));
  const via = corridor.value
    ? JSON.parse(corridor.value)
    : [...ends.querySelectorAll("select")].map((select) => select.value);
  for (const station of via) parameters.append("via", station);
  return parameters;
}

/** Hours pass 24, as in the timetable, so the axis never wraps. */
function clock(seconds) {
  const two = (number) => String(Math.floor(number)).padStart(2, "0");
  return `${two(seconds / 3600)}:${two((seconds / 60) % 60)}`;
}

/** Ticks to suit the zoom, as far as one can pan. */
function ticks(element, axis, [start, end]) {
  const most = (element.clientWidth - 130) / PIXELS_PER_TICK / scale();
  const step = 60 * (TICK_MINUTES.find((minutes) => (end - start) / 60 / minutes <= most) ?? 240);
  const tickvals = [];
  for (let time = Math.ceil(axis.minallowed / step) * step; time <= axis.maxallowed; time += step) {
    tickvals.push(time);
  }
  return { tickvals, ticktext: tickvals.map(clock) };
}

function applyZoom() {
  const { x, y } = { ...home, ...zoom };
  for (const element of diagrams.filter((element) => element.data)) {
    const { tickvals, ticktext } = ticks(element, element.layout.xaxis, x);
    Plotly.relayout(element, {
      "xaxis.range": [...x],
      "yaxis.range": [...y],
      "xaxis.tickvals": tickvals,
      "xaxis.ticktext": ticktext,
    });
  }
}

/** Only a drag names the ends of a range one by one, so `applyZoom` does not come back here. */
function onDrag(element, change) {
  const dragged = ["x", "y"].filter((axis) =>
    [0, 1].some((end) => `${axis}axis.range[${end}]` in change),
  );
  for (const axis of dragged) zoom[axis] = [...element.layout[`${axis}axis`].range];
  if (dragged.length) applyZoom();
}

/** Announces the train that was clicked, at whichever end of that run is nearer. */
function onClick(element, { points: [point], event: { clientX: x, clientY: y } }) {
  const detail = { x, y };
  Plotly.Fx.unhover(element);
  if (point.customdata) {
    const [train, leaves, level] = point.customdata;
    const { range: [bottom, top], tickvals } = element.layout.yaxis;
    const area = element.querySelector(".nsewdrag").getBoundingClientRect();
    const distance = (tick) => Math.abs(top + ((y - area.top) / area.height) * (bottom - top) - tick);
    const isStartNearest = tickvals.every((tick) => distance(level) <= distance(tick) + 0.01);
    Object.assign(detail, { train, call: isStartNearest ? leaves : leaves + 1 });
  }
  element.dispatchEvent(new CustomEvent("train-picked", { bubbles: true, detail }));
}

function move(how) {
  const axis = diagrams.find((element) => element.data)?.layout.xaxis;
  if (!axis) return;
  if (how === "reset") {
    zoom = {};
  } else {
    const [start, end] = axis.range;
    const [from, to] = MOVES[how].map((share) => share * (end - start));
    const span = Math.max(end + to - start - from, 300);
    const left = Math.max(axis.minallowed, Math.min(start + from, axis.maxallowed - span));
    zoom.x = [left, Math.min(left + span, axis.maxallowed)];
  }
  applyZoom();
}

async function drawDiagram(element) {
  const figure = await fetchFigure(element, element.dataset.source, view());
  if (!figure) return;
  const { xaxis, yaxis, height } = figure.layout;
  home = { x: xaxis.range, y: yaxis.range };
  const { x, y } = { ...home, ...zoom };
  Object.assign(xaxis, { range: [...x] }, ticks(element, xaxis, x));
  yaxis.range = [...y];
  element.style.height = `${height}px`;
  const { width } = element.getBoundingClientRect();
  fixMargins(figure, width);
  if (!element.data) element.replaceChildren(sketch(figure, width));
  const listeners = {
    plotly_relayout: (change) => onDrag(element, change),
    plotly_click: (click) => onClick(element, click),
    plotly_doubleclick: () => move("reset"),
    plotly_hover: ({ points: [point] }) =>
      document.dispatchEvent(new CustomEvent("train-pointed", { detail: point.customdata?.[0] })),
  };
  await draw(element, figure, listeners, { doubleClick: false });
  element.querySelector(".sketch")?.remove();
}

export function drawDiagrams() {
  return Promise.all(diagrams.map(drawDiagram));
}

form.addEventListener("change", ({ target }) => {
  ends.hidden = corridor.value !== "";
  if (target.name === "hour") zoom = {};
  if (target === corridor || ends.contains(target)) delete zoom.y;
  remember(view());
  drawDiagrams();
});
form.addEventListener("click", ({ target }) => {
  if (target.dataset.zoom) move(target.dataset.zoom);
});
document.addEventListener("times-wanted", ({ detail }) => {
  zoom.x = detail;
  applyZoom();
});

document.addEventListener("themed", drawDiagrams);

export const firstDrawing = drawDiagrams();
