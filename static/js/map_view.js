// Zooming and moving the editor's map. The address holds the view, as #zoom/x/y.

import { map } from "./map.js";
import { placeNames } from "./map_names.js";

const MOST_ZOOM = 80;
const { x: left, y: top, width, height } = map.viewBox.baseVal;
const whole = { zoom: 1, x: left + width / 2, y: top + height / 2 };
const within = (value, least, most) => Math.min(Math.max(value, least), most);

const lengths = [...map.querySelectorAll(".rails")].map((rails) => rails.getTotalLength()).sort((a, b) => a - b);
const usualLength = lengths[lengths.length >> 1];

let view = whole;
let remembering;

/** The map's units in a pixel of the screen. */
const unit = (zoom = view.zoom) => Math.max(width / map.clientWidth, height / map.clientHeight) / zoom;

export const spot = ({ dataset }) => [Number(dataset.x), Number(dataset.y)];
export const hash = () => (view.zoom > 1 ? `#${[view.zoom, view.x, view.y].map((n) => n.toFixed(1)).join("/")}` : "");

function show({ zoom, x, y }) {
  view = zoom > 1 ? { zoom, x: within(x, left, left + width), y: within(y, top, top + height) } : whole;
  const [across, down] = [map.clientWidth * unit(), map.clientHeight * unit()];
  const enlarged = parseFloat(getComputedStyle(document.documentElement).fontSize) / 13;
  map.setAttribute("viewBox", `${view.x - across / 2} ${view.y - down / 2} ${across} ${down}`);
  map.style.setProperty("--pixel", unit() * enlarged);
  // Where stations stand close, full rings would hide whether the track between them is single.
  map.style.setProperty("--small", within(usualLength / unit() / 30, 0.55, 1));
  const inSigns = (mark) => spot(mark).map((n, axis) => (n - (axis ? view.y - down / 2 : view.x - across / 2)) / unit() / enlarged);
  placeNames(inSigns, map.clientWidth / enlarged, map.clientHeight / enlarged);
  clearTimeout(remembering);
  remembering = setTimeout(() => history.replaceState(null, "", location.pathname + location.search + hash()), 200);
}

/** What is so many pixels from the middle stays where it is. */
export function zoomBy(factor, [dx, dy] = [0, 0]) {
  const zoom = within(view.zoom * factor, 1, MOST_ZOOM);
  const shift = unit() - unit(zoom);
  show({ zoom, x: view.x + dx * shift, y: view.y + dy * shift });
}

export function bringIntoView(mark) {
  const [x, y] = spot(mark);
  const isOut = Math.abs(x - view.x) > 0.47 * map.clientWidth * unit() || Math.abs(y - view.y) > 0.47 * map.clientHeight * unit();
  if (isOut) show({ ...view, x, y });
}

/** The view of the address. With none, one in which the chosen sections are long enough to click. */
export function start(chosen) {
  const [zoom, x, y] = location.hash.slice(1).split("/").map(Number);
  if ([zoom, x, y].every(Number.isFinite)) {
    show({ zoom: within(zoom, 1, MOST_ZOOM), x, y });
  } else if (chosen.length) {
    const [xs, ys] = [0, 1].map((axis) => chosen.map((mark) => spot(mark)[axis]));
    const [[x0, x1], [y0, y1]] = [xs, ys].map((all) => [Math.min(...all), Math.max(...all)]);
    const roomy = (40 * unit(1)) / usualLength;
    const fitting = 0.7 / Math.max((x1 - x0) / width, (y1 - y0) / height);
    show({ zoom: Math.min(roomy < 1.5 ? 1 : roomy, fitting, MOST_ZOOM), x: (x0 + x1) / 2, y: (y0 + y1) / 2 });
  } else {
    show(whole);
  }
  new ResizeObserver(() => show(view)).observe(map);
}

map.addEventListener("wheel", (event) => {
  if (view.zoom === 1 && event.deltaY > 0) return;
  event.preventDefault();
  const box = map.getBoundingClientRect();
  const from = [event.clientX - box.left - box.width / 2, event.clientY - box.top - box.height / 2];
  zoomBy(Math.exp(-within(event.deltaY, -120, 120) / 400), from);
}, { passive: false });

let grip;
map.addEventListener("dragstart", (event) => event.preventDefault());
map.addEventListener("pointerdown", ({ clientX, clientY }) => {
  grip = { clientX, clientY, view };
});
map.addEventListener("pointermove", ({ buttons, clientX, clientY, pointerId }) => {
  if (!grip || !buttons) return;
  const [dx, dy] = [clientX - grip.clientX, clientY - grip.clientY];
  // A captured pointer's click goes to the map, so a drag opens nothing.
  if (Math.hypot(dx, dy) > 4) map.setPointerCapture(pointerId);
  if (map.hasPointerCapture(pointerId)) show({ ...view, x: grip.view.x - dx * unit(), y: grip.view.y - dy * unit() });
});
addEventListener("pointerup", () => {
  grip = undefined;
});
