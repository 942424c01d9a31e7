// Fetching and drawing the server's Plotly figures.

const CONFIG = {
  displayModeBar: false,
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  responsive: true,
  scrollZoom: false,
};

const DESIGNED_REM = 13;
const NO_ANSWER = "Turnout’s server does not answer.";

const latest = new WeakMap();
let starting = null;

/** It holds the page up for a second or more, so it is not asked for until there is a figure. */
function startPlotly() {
  return (starting ??= new Promise((onload, onerror) => {
    const script = { src: "/static/vendor/plotly.min.js", onload, onerror };
    document.head.append(Object.assign(document.createElement("script"), script));
  }));
}

function fail(element, fault) {
  window.Plotly?.purge(element);
  element.replaceChildren();
  element.dataset.fault = fault;
}

/** How much larger than on a laptop the page is. Plotly knows only pixels. */
export const scale = () => parseFloat(getComputedStyle(document.documentElement).fontSize) / DESIGNED_REM;

function enlarge(part, by, name = "") {
  for (const [key, value] of Object.entries(part)) {
    const isLength = name === "margin" || ["size", "width", "height"].includes(key);
    if (isLength && typeof value === "number") part[key] = value * by;
    else if (typeof (Array.isArray(value) ? value[0] : value) === "object") enlarge(value ?? {}, by, key);
  }
}

/** To the page's type, and to whatever height the style sheet keeps for it. */
function fitted(figures, element) {
  if (scale() !== 1) enlarge(figures, scale());
  const { layout } = figures;
  if (layout?.height) layout.height = Math.max(layout.height, parseFloat(getComputedStyle(element).minHeight) || 0);
  return figures;
}

/** The figure for this element; null if a later request has overtaken it, or if it failed. */
export async function fetchFigure(element, source, parameters) {
  const query = new URLSearchParams(parameters);
  query.set("theme", document.documentElement.dataset.theme);
  latest.set(element, query);
  let fault = NO_ANSWER;
  try {
    const response = await fetch(`${source}?${query}`);
    const body = await (response.ok ? response.json() : response.text());
    if (response.ok) return latest.get(element) === query ? fitted(body, element) : null;
    fault = body;
  } catch {
    // The fault above stands.
  }
  if (latest.get(element) === query) fail(element, fault);
  return null;
}

/** `listeners` are Plotly's events. They are lost with a purged figure, so they come each time. */
export async function draw(element, figure, listeners = {}, config = {}) {
  delete element.dataset.fault;
  try {
    await startPlotly();
  } catch {
    starting = null;
    return fail(element, NO_ANSWER);
  }
  const isNew = !element.data;
  await Plotly.react(element, figure.data, figure.layout, { ...CONFIG, ...config });
  if (isNew) for (const [name, listener] of Object.entries(listeners)) element.on(name, listener);
}

/** Keeps the view in the address, so that it can be passed on. */
export function remember(parameters) {
  const query = new URLSearchParams(location.search);
  for (const name of parameters.keys()) query.delete(name);
  for (const [name, value] of parameters) if (value) query.append(name, value);
  history.replaceState(null, "", `${location.pathname}${query.size ? "?" : ""}${query}`);
}

/** The address, with the view and the bounds that this page's address keeps. */
export function withView(address) {
  const url = new URL(address, location);
  const own = new Set([...url.searchParams.keys(), "a", "b"]);
  for (const [name, value] of new URLSearchParams(location.search)) {
    if (!own.has(name)) url.searchParams.append(name, value);
  }
  return url.pathname + url.search;
}

// A link gets them as it is about to be followed, in this tab or in another.
for (const sign of ["click", "auxclick", "contextmenu"]) {
  document.addEventListener(sign, ({ target }) => {
    const link = target.closest?.("a[data-keeps-view]");
    if (link) link.href = withView((link.dataset.keepsView ||= link.getAttribute("href")));
  });
}
