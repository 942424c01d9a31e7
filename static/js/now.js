// Now: starting a report from the map, and taking in news without disturbing the reader.

import { drawDiagrams } from "./diagram.js";
import { onPick, stations } from "./map.js";

const POINTING_MS = 8000;

const byId = (id) => document.getElementById(id);

let firstEnd = null;

function reportOf(...ends) {
  const address = new URL(byId("report-closures").href);
  ends.forEach((end, index) => address.searchParams.set(index ? "to" : "from", end.dataset.code));
  return address;
}

function hold(station) {
  firstEnd = station;
  for (const each of stations) each.classList.toggle("picked", each === station);
  byId("first-end").hidden = Boolean(station);
  byId("other-end").hidden = !station;
  if (!station) return;
  byId("other-end").querySelector("strong").textContent = station.ariaLabel;
  byId("other-end").querySelector("a").href = reportOf(station);
}

onPick((station) => {
  if (firstEnd && firstEnd !== station) location.assign(reportOf(firstEnd, station));
  else hold(firstEnd ? null : station);
});
addEventListener("keydown", ({ key }) => key === "Escape" && firstEnd && hold(null));

const received = new Map([...document.querySelectorAll("[hx-swap-oob]")].map((part) => [part.id, part.innerHTML]));

function isInUse(form) {
  return form.matches("[data-typed], :focus-within, :has([aria-invalid])");
}

document.addEventListener("input", ({ target }) => target.form?.setAttribute("data-typed", ""));

// A part that says the same is left alone. In one that does not, forms and folds stay as they are.
document.addEventListener("htmx:oobBeforeSwap", ({ detail }) => {
  const [before, after] = [detail.target, detail.fragment.firstElementChild];
  const selection = getSelection();
  const isSelected = !selection.isCollapsed && before.contains(selection.anchorNode);
  detail.shouldSwap = received.get(before.id) !== after.innerHTML && !isSelected;
  if (!detail.shouldSwap) return;
  received.set(before.id, after.innerHTML);
  for (const form of before.querySelectorAll("form[id]")) {
    if (isInUse(form)) after.querySelector(`#${form.id}`)?.setAttribute("hx-preserve", "");
  }
  for (const fold of before.querySelectorAll("details[id][open]")) {
    after.querySelector(`#${fold.id}`)?.setAttribute("open", "");
  }
});

const stamp = () => document.querySelector("[data-drawn]").dataset.drawn;
let drawn = stamp();
let pointedAt = -Infinity;
document.querySelector(".diagram").addEventListener("pointermove", () => (pointedAt = performance.now()));

byId("now").addEventListener("htmx:afterRequest", () => {
  if (firstEnd) hold(firstEnd);
  if (drawn === stamp() || performance.now() - pointedAt < POINTING_MS) return;
  drawn = stamp();
  drawDiagrams();
});

// Another time is looked at along the same corridor.
byId("set-clock")?.addEventListener("formdata", ({ formData }) => {
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (name !== "at") formData.append(name, value);
  }
});
