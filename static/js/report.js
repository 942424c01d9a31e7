// The Report form: picking stations on the map, and adding or removing parts of the report.

import { map, onPick, stations } from "./map.js";

const form = document.getElementById("report");
const all = (selector) => [...form.querySelectorAll(selector)];

let current = all(".needed .part").at(-1);

const changed = () => form.dispatchEvent(new Event("change"));
const refreshTrains = (part) => part.dispatchEvent(new Event("stale"));
const stationInputs = (part) => part.querySelectorAll("[list=stations]");

function pick(station) {
  const [from, to] = stationInputs(current);
  if (to) {
    pickEnd(station.dataset.name, from, to);
  } else {
    from.value = station.dataset.name;
    refreshTrains(current);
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

function addClosure() {
  const last = all(".needed .part").at(-1);
  current = last.cloneNode(true);
  for (const fault of current.querySelectorAll(".fault")) fault.remove();
  for (const control of current.querySelectorAll("input, select")) {
    control.value = control.options?.[0].value ?? "";
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
  last.after(current);
  current.elements[0].focus();
}

function addDelay() {
  current = document.importNode(document.getElementById("new-delay").content, true).firstElementChild;
  document.getElementById("delays").append(current);
  htmx.process(current);
  current.elements.station.focus();
}

function adapt() {
  const sudden = form.elements.known.value === "sudden";
  for (const start of form.querySelectorAll("[name$=start]")) start.placeholder = sudden ? "now" : "HH:MM";
  markPicked();
}

/** What has been typed goes along to another kind of trouble. */
function carryOver({ currentTarget: link }) {
  const address = new URL(link.href);
  const code = (input) => stations.find((station) => station.dataset.name === input?.value)?.dataset.code;
  const [from, to] = all(".needed [list=stations]");
  const typed = { now: form.elements.now.value, from: code(from), to: code(to) };
  for (const [name, value] of Object.entries(typed)) if (value) address.searchParams.set(name, value);
  link.href = address;
}

onPick(pick);
form.addEventListener("focusin", ({ target }) => (current = target.closest(".part") ?? current));
form.addEventListener("click", ({ target }) => {
  if (target.id === "add-closure") addClosure();
  if (target.id === "add-delay") addDelay();
  if (target.matches(".remove")) {
    target.closest(".part").remove();
    current = all(".needed .part").at(-1);
    current?.elements[0].focus();
    changed();
  }
});
form.addEventListener("input", ({ target }) => {
  if (target.matches("[list=stations]")) refreshTrains(target.closest(".part"));
  if (["now", "known"].includes(target.name)) all(".part").forEach(refreshTrains);
});
// htmx would send the whole form, but each list of trains depends on its own station alone.
form.addEventListener("htmx:configRequest", ({ target, detail }) => {
  if (!target.matches(".part")) return;
  for (const { name, value } of target.elements) if (name) detail.parameters[name] = value;
});
for (const link of document.querySelectorAll(".kinds a")) link.addEventListener("click", carryOver);
form.addEventListener("change", adapt);
form.addEventListener("htmx:afterSwap", markClosed);
adapt();
