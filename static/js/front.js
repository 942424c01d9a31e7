// The front's figures, its bounds and its list. A click on a plan is announced as "picked".

import { draw, fetchFigure, remember } from "./figures.js";

const CLICK_SLOP = 5;
const FINGER = 24;

const section = document.getElementById("front");
const bounds = document.getElementById("bounds");
const list = document.getElementById("front-table");
const space = section.querySelector(".space");
const elements = [space, ...section.querySelectorAll(".projection")];
const parts = `/parts${document.getElementById("plan").dataset.solve}`;

let pointedAt = null;
let pressedAt = null;
let isWanted = false;

function parameters() {
  const query = new URLSearchParams(new FormData(bounds));
  query.set("plan", document.getElementById("open-plan").value);
  return query;
}

function pick(plan) {
  const compare = document.getElementById("clicking").elements.click.value === "compare";
  section.dispatchEvent(new CustomEvent("picked", { bubbles: true, detail: { plan, compare } }));
}

// Plotly's own click in 3-D also fires, over and over, while the scene is being turned.
const spaceListeners = {
  plotly_hover: ({ points }) => (pointedAt = points[0].customdata),
  plotly_unhover: () => (pointedAt = null),
};
const projectionListeners = { plotly_click: ({ points }) => pick(points[0].customdata) };

space.addEventListener("pointerdown", (event) => (pressedAt = event), true);
space.addEventListener("pointerup", ({ clientX, clientY, button, pointerType }) => {
  const moved = pressedAt && Math.hypot(clientX - pressedAt.clientX, clientY - pressedAt.clientY);
  if (!pressedAt || button !== 0 || moved >= CLICK_SLOP) return;
  // A finger points at nothing before it lands.
  const plan = pointerType === "touch" ? nearestTo(clientX, clientY) : pointedAt;
  if (plan) pick(plan);
});

/** The plan that is drawn nearest to this spot of the screen, if a finger there would cover it. */
function nearestTo(clientX, clientY) {
  const scene = space._fullLayout?.scene?._scene;
  if (!scene) return null;
  const { model, view, projection } = scene.glplot.cameraParams;
  const area = scene.container.getBoundingClientRect();
  const times = (point, matrix) => point.map((_, row) => point.reduce((sum, each, n) => sum + each * matrix[4 * n + row], 0));
  let [nearest, least] = [null, FINGER];
  for (const trace of space.data) {
    for (const [n, plan] of trace.customdata.entries()) {
      const scaled = ["x", "y", "z"].map((axis, at) => trace[axis][n] * scene.dataScale[at]);
      const [x, y, , w] = [model, view, projection].reduce(times, [...scaled, 1]);
      const off = Math.hypot(area.left + (area.width * (1 + x / w)) / 2 - clientX, area.top + (area.height * (1 - y / w)) / 2 - clientY);
      if (off < least) [nearest, least] = [plan, off];
    }
  }
  return nearest;
}

async function drawFigures() {
  if (!isWanted) return;
  const figures = await fetchFigure(space, `${parts}/front`, parameters());
  for (const [index, figure] of (figures ?? []).entries()) {
    // A constant revision keeps the user's camera and zoom through every redraw.
    figure.layout.uirevision = "kept";
    await draw(elements[index], figure, index ? projectionListeners : spaceListeners);
  }
}

function refreshList() {
  const source = document.getElementById("front-list");
  const address = `${parts}/front-list?${parameters()}&listed=${list.open}`;
  htmx.ajax("GET", address, { source, swap: "none" }).catch(() => {
    // page.js says that the server is lost.
  });
}

export function refresh() {
  drawFigures();
  refreshList();
}

// WebGL holds the page up for a second or more on a plain machine, which nobody who is reading
// the orders should meet. So the figures are first drawn when they come into view.
new IntersectionObserver((entries) => {
  if (isWanted || !entries.some((entry) => entry.isIntersecting)) return;
  isWanted = true;
  drawFigures();
}).observe(section);

list.addEventListener("toggle", () => list.open && refreshList());
bounds.addEventListener("input", () => {
  remember(new URLSearchParams(new FormData(bounds)));
  refresh();
});
document.addEventListener("themed", drawFigures);
