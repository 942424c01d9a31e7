// The Report form: picking stations on the map, and adding or removing parts of the report.

import { map, onPick, stations } from "./map.js";

const form = document.getElementById("report");
const heading = document.querySelector("h1[data-alone]");
const tabs = document.querySelector(".kinds");
const all = (selector) => [...form.querySelectorAll(selector)];
const first = form.querySelector(".part");

const changed = () => form.dispatchEvent(new Event("change"));
const refreshTrains = (part) => part.dispatchEvent(new Event("stale"));
const stationInputs = (part) => part.querySelectorAll("[list=stations]");

/** A click on the map goes to this part. */
function makeCurrent(part) {
  for (const each of all(".part")) each.classList.toggle("current", each === part);
  map.classList.toggle("idle", stationInputs(part).length === 0);
}

function pick(station) {
  const part = form.querySelector(".current");
  const [from, to] = stationInputs(part);
  if (to) {
    pickEnd(station.dataset.name, from, to);
  } else if (from) {
    from.value = station.dataset.name;
    refreshTrains(part);
  }
  changed();
}

/** The first click is one end and the second the other. A third begins again. */
function pickEnd(name, from, to) {
  if (!from.value || to.value) [from.value, to.value] = [name, ""];
  else if (from.value === name) from.value = "";
  else to.value = name;
}

function markPicked() {
  const typed = new Set(all("[list=stations]").map((input) => input.value));
  for (const station of stations) station.classList.toggle("picked", typed.has(station.dataset.name));
}

function markClosed() {
  for (const section of map.querySelectorAll(".section")) {
    const covers = (line) => {
      const stretch = JSON.parse(line.dataset.closed);
      const [a, b] = [section.dataset.a, section.dataset.b].map((code) => stretch.indexOf(code));
      return a >= 0 && b >= 0 && Math.abs(a - b) === 1;
    };
    const over = all("[data-closed]").filter(covers);
    section.classList.toggle("closed", over.length > 0);
    section.classList.toggle("partly", over.every((line) => "partly" in line.dataset));
  }
}

/** A template's inputs are named as those of part 0, as in `closures-0-end`. */
function add(template) {
  const part = document.importNode(template.content, true).firstElementChild;
  const number = Math.max(...all(".part").map((each) => each.dataset.number)) + 1;
  const renumbered = (text) => text.replace("-0-", `-${number}-`);
  part.dataset.number = number;
  for (const control of part.querySelectorAll("[name]")) control.name = renumbered(control.name);
  if (part.matches("[hx-post]")) part.setAttribute("hx-post", renumbered(part.getAttribute("hx-post")));
  document.getElementById("parts").append(part);
  htmx.process(part);
  focusOn(part);
}

function remove(part) {
  const neighbour = part.previousElementSibling ?? part.nextElementSibling;
  part.remove();
  focusOn(neighbour);
}

function focusOn(part) {
  part.querySelector("input").focus({ preventScroll: true });
  part.scrollIntoView({ block: "nearest" });
  makeCurrent(part);
  changed();
}

function adapt() {
  const sudden = form.elements.known.value === "sudden";
  for (const start of all("[name$=-start]:is([placeholder=now], [data-or-now])")) {
    start.dataset.orNow = "";
    start.placeholder = sudden ? "now" : "HH:MM";
  }
  markPicked();
  if (!heading) return;
  // A tab starts afresh, which would lose the other parts.
  const parts = all(".part");
  tabs.hidden = parts.length > 1 || parts[0] !== first;
  heading.textContent = tabs.hidden ? heading.dataset.alone.replace(/^(Report|Try out) .*/, "$1 a disruption") : heading.dataset.alone;
}

/** What has been typed goes along to another kind of trouble. */
function carryOver({ currentTarget: link }) {
  const address = new URL(link.href);
  const code = (input) => stations.find((station) => station.dataset.name === input?.value)?.dataset.code;
  const [from, to] = stationInputs(first);
  const typed = { now: form.elements.now.value, from: code(from), to: code(to) };
  if (form.elements.known.value !== "sudden") typed.day = first.querySelector("[name$=start_date]")?.value;
  for (const [name, value] of Object.entries(typed)) if (value) address.searchParams.set(name, value);
  link.href = address;
}

onPick(pick);
form.addEventListener("focusin", ({ target }) => target.closest(".part") && makeCurrent(target.closest(".part")));
form.addEventListener("click", ({ target }) => {
  if (target.dataset.adds) add(document.getElementById(target.dataset.adds));
  if (target.matches(".remove")) remove(target.closest(".part"));
});
form.addEventListener("input", ({ target }) => {
  if (target.matches("[list=stations]")) refreshTrains(target.closest(".part"));
  if (["now", "known"].includes(target.name)) all(".part").forEach(refreshTrains);
});
for (const link of document.querySelectorAll(".kinds a")) link.addEventListener("click", carryOver);
form.addEventListener("change", adapt);
form.addEventListener("htmx:afterSwap", markClosed);
makeCurrent(document.activeElement.closest(".part") ?? first);
adapt();
