// Choosing a station on the map, with the pointer or with the arrow keys.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const map = document.querySelector(".map");
export const stations = [...map.querySelectorAll(".station")];

const centre = (station) => ["cx", "cy"].map((name) => station.firstElementChild.getAttribute(name));

/** An arrow key moves the focus to the nearest mark that lies roughly that way. False for another key. */
export function step({ key, target }, marks, spot) {
  if (!(key in ARROWS)) return false;
  const [[dx, dy], [x, y]] = [ARROWS[key], spot(target)];
  const effort = (other) => {
    const [ox, oy] = spot(other);
    const along = (ox - x) * dx + (oy - y) * dy;
    return along > 0 ? along + 2 * Math.abs((ox - x) * dy - (oy - y) * dx) : Infinity;
  };
  const next = marks.reduce((best, other) => (effort(other) < effort(best) ? other : best), target);
  target.tabIndex = -1;
  next.tabIndex = 0;
  next.focus();
  return true;
}

export function onPick(pick) {
  map.addEventListener("click", ({ target }) => {
    const station = target.closest(".station");
    if (station?.dataset.name) pick(station);
  });
  map.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") pick(event.target);
    else if (!step(event, stations, centre)) return;
    event.preventDefault();
  });
}
