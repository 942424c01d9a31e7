// Which names have room on the editor's map at this zoom, and on which side of their stations.

import { map, stations } from "./map.js";

const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, 1], [1, 1], [-1, -1]];
const [LETTER, LINE, CLEARANCE] = [6.6, 13, 11];
const MOST_NAMED = 400;

/** The chosen go first, then ends and junctions, then those with letters to show. */
const urgency = (station) =>
  4 * station.hasAttribute("aria-current") + 2 * (station.dataset.ways !== "2") + (station.querySelector(".tags") ? 1 : 0);
const named = stations
  .toSorted((a, b) => urgency(b) - urgency(a))
  .map((station) => ({ station, text: station.querySelector("text") }));
const marks = [...stations, ...map.querySelectorAll(".section")];

const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** `at` gives a mark's place in a frame of this size. */
export function placeNames(at, width, height) {
  const frame = [0, 0, width, height];
  const around = ([x, y]) => [x - 5, y - 5, x + 5, y + 5];
  const taken = marks.map((mark) => around(at(mark))).filter((box) => overlap(box, frame));
  let tried = 0;
  for (const { station, text } of named) {
    const [x, y] = at(station);
    const length = text.textContent.length * LETTER;
    const options = SIDES.map(([across, down]) => {
      const [dx, dy] = [across * CLEARANCE * (down ? 0.6 : 1), down * (LINE + 1)];
      const left = x + dx + ((across - 1) * length) / 2;
      return { across, dx, dy, box: [left, y + dy - LINE / 2, left + length, y + dy + LINE / 2] };
    }).filter(({ box }) => box[0] >= 0 && box[1] >= 0 && box[2] <= width && box[3] <= height);
    const isTried = options.length > 0 && tried++ < MOST_NAMED;
    const free = isTried && options.find(({ box }) => !taken.some((other) => overlap(box, other)));
    const side = free || options[0];
    const isShown = Boolean(free || (side && station.hasAttribute("aria-current")));
    text.classList.toggle("crowded", !isShown);
    if (isShown) taken.push(side.box);
    if (!side) continue;
    text.setAttribute("x", side.dx);
    text.setAttribute("y", side.dy);
    text.setAttribute("text-anchor", ["end", "middle", "start"][side.across + 1]);
  }
}
