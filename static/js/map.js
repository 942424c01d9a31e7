// Choosing a station on the map, with the pointer or with the arrow keys.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export const map = document.querySelector(".map");
export const stations = [...map.querySelectorAll(".station")];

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

export function onPick(pick) {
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
}
