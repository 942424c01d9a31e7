// The Report form: picking stations on the map, and adding or removing a closure.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const form = document.getElementById("report");
const map = document.querySelector(".map");
const stations = [...map.querySelectorAll(".station")];
const closures = () => [...form.querySelectorAll(".closure")];

let current = closures().at(-1);

const changed = () => form.dispatchEvent(new Event("change"));

/** The first click is one end and the second the other. A third begins again. */
function pick(station) {
  const { from, to } = current.elements;
  if (from.value && !to.value) {
    if (from.value !== station.dataset.name) to.value = station.dataset.name;
    else from.value = "";
  } else {
    [from.value, to.value] = [station.dataset.name, ""];
  }
  changed();
}

function markPicked() {
  const inputs = form.querySelectorAll("[name=from], [name=to]");
  const typed = new Set([...inputs].map((input) => input.value));
  for (const station of stations) station.classList.toggle("picked", typed.has(station.dataset.name));
}

function markClosed() {
  const stretches = [...form.querySelectorAll("[data-closed]")].map((p) => JSON.parse(p.dataset.closed));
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
  const last = closures().at(-1);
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

function adapt() {
  const sudden = form.elements.known.value === "sudden";
  for (const start of form.querySelectorAll("[name=start]")) start.placeholder = sudden ? "now" : "HH:MM";
  markPicked();
}

map.addEventListener("click", ({ target }) => {
  const station = target.closest(".station");
  if (station) pick(station);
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

form.addEventListener("focusin", ({ target }) => (current = target.closest(".closure") ?? current));
form.addEventListener("click", ({ target }) => {
  if (target.id === "add-closure") addClosure();
  if (target.matches(".remove")) {
    target.closest(".closure").remove();
    current = closures().at(-1);
    current.elements.from.focus();
    changed();
  }
});
form.addEventListener("change", adapt);
form.addEventListener("htmx:afterSwap", markClosed);
adapt();
