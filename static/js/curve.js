// A fleet cut's curve.

import { draw, fetchFigure } from "./figures.js";

const element = document.getElementById("curve");
const source = `/parts${document.getElementById("plan").dataset.solve}/curve`;

export async function refresh() {
  if (document.getElementById("curve-table").hidden) return;
  const figure = await fetchFigure(element, source, {});
  if (figure) await draw(element, figure);
}

document.addEventListener("themed", refresh);
refresh();
