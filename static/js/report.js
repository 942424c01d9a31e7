// The Report form: picking stations on the map, and adding or removing a closure or a late train.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const form = document.getElementById("report");
const map = document.querySelector(".map");
const stations = [...map.querySelectorAll(".station")];
const all = (selector) => [...form.querySelectorAll(selector)];

let current = all(".needed .part").at(-1);

const changed = () => form.dispatchEvent(new Event("change"));
const refreshTrains = (delay) => delay.dispatchEvent(new Event("stale"));

function pick(station) {
  if (current.matches(".closure")) {
    pickEnd(station.dataset.name);
  } else {
    current.elements.station.value = station.dataset.name;
    refreshTrains(current);
  }
  changed();
}

/** The first click is one end and the second the other. A third begins again. */
function pickEnd(name) {
  const { from, to } = current.elements;
  if (!from.value || to.value) [from.value, to.value] = [name, ""];
  else if (from.value === name) from.value = "";
  else to.value = name;
}

function markPicked() {
  const typed = new Set(all("[list=stations]").map((input) => input.value));
  for (const station of stations) station.classList.toggle("picked", typed.has(station.dataset.name));
}

function markClosed() {
  const stretches = all("[data-closed]").map((p) => JSON.parse(p.dataset.closed));
  for (const section of map.querySelectorAll(".section")) {
    const covers = (stretch) => {
      const [a, b] = [section.dataset.a, section.dataset.b].map((code) => stretch.indexOf(code));
      return a >= 0 && b >= 0 && Math.abs(a - b) === 1;
    };
    section.classList.toggle("closed", stretches.some(covers));
  }
}

/** The nearest station that lies roughly that way. */
function towards(station, [dx, dy]) {
  const spot = (element) => ["cx", "cy"].map((name) => element.firstElementChild.getAttribute(name));
  const [x, y] = spot(station);
  const effort = (other) => {
    const [ox, oy] = spot(other);
    const along = (ox - x) * dx + (oy - y) * dy;
    return along > 0 ? along + 2 * Math.abs((ox - x) * dy - (oy - y) * dx) : Infinity;
  };
  return stations.reduce((best, other) => (effort(other) < effort(best) ? other : best), station);
}

function addClosure() {
  const last = all(".closure").at(-1);
  current = last.cloneNode(true);
  for (const fault of current.querySelectorAll(".fault")) fault.remove();
  for (const control of current.querySelectorAll("input, select")) {
    control.value = control.options?.[0].value ?? "";
    control.removeAttribute("aria-invalid");
    control.removeAttribute("aria-describedby");
  }
  last.after(current);
  current.elements.from.focus();
}

function addDelay() {
  current = document.importNode(document.getElementById("new-delay").content, true).firstElementChild;
  document.getElementById("delays").append(current);
  htmx.process(current);
  current.elements.station.focus();
}

function adapt() {
  const sudden = form.elements.known.value === "sudden";
  for (const start of form.querySelectorAll("[name=start]")) start.placeholder = sudden ? "now" : "HH:MM";
  markPicked();
}

map.addEventListener("click", ({ target }) => {
  const station = target.closest(".station");
  if (station?.dataset.name) pick(station);
});
map.addEventListener("keydown", (event) => {
  const station = event.target;
  if (event.key in ARROWS) {
    const next = towards(station, ARROWS[event.key]);
    station.tabIndex = -1;
    next.tabIndex = 0;
    next.focus();
  } else if (event.key === "Enter" || event.key === " ") {
    pick(station);
  } else {
    return;
  }
  event.preventDefault();
});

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
  if (target.name === "station") refreshTrains(target.closest(".delay"));
  if (["now", "known"].includes(target.name)) all(".delay").forEach(refreshTrains);
});
// htmx would send the whole form, but each list of trains depends on its own station alone.
form.addEventListener("htmx:configRequest", ({ target, detail }) => {
  if (!target.matches(".delay")) return;
  for (const { name, value } of target.elements) if (name) detail.parameters[name] = value;
});
form.addEventListener("change", adapt);
form.addEventListener("htmx:afterSwap", markClosed);
adapt();
