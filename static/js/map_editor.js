// Choosing on the editor's map. Every choice and every save is a page, which keeps the view.

import { map, step } from "./map.js";
import { bringIntoView, hash, spot, start, zoomBy } from "./map_view.js";

const marks = [...map.querySelectorAll("a")];
const chosen = marks.filter((mark) => mark.hasAttribute("aria-current"));
const first = map.querySelector('[tabindex="0"]');

function choose(mark, isExtending) {
  const stretch = isExtending && chosen.length && mark.dataset.code;
  const query = stretch ? `?${new URLSearchParams({ station: first.dataset.code, to: mark.dataset.code })}` : mark.getAttribute("href");
  location.assign(query + (hash() || "#1/0/0"));
}

map.addEventListener("click", (event) => {
  const mark = event.target.closest("a");
  if (!mark || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  choose(mark, event.shiftKey);
});

map.addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const factor = { "+": 1.6, "=": 1.6, "-": 0.625 }[event.key];
  if (factor) zoomBy(factor);
  else if (event.key === "Enter" || event.key === " ") choose(event.target, event.shiftKey);
  else if (!step(event, marks, spot)) return;
  event.preventDefault();
  bringIntoView(document.activeElement);
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset.zoom) zoomBy(Number(target.dataset.zoom));
  if (target.matches("[data-in-view]")) target.hash = hash();
});

document.addEventListener("submit", ({ target }) => {
  if (target.method === "post") target.action = target.action.split("#")[0] + (hash() || "#1/0/0");
});

document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Escape" && target.closest("#chosen")) map.querySelector('[tabindex="0"]').focus();
});

start(chosen);
if (!document.querySelector("[aria-invalid]")) document.getElementById("chosen-name")?.focus({ preventScroll: true });
