// Fetching and drawing the server's Plotly figures.

const CONFIG = {
  displayModeBar: false,
  displaylogo: false,
  showSendToCloud: false,
  showTips: false,
  responsive: true,
  scrollZoom: false,
};

const latest = new WeakMap();

/** The figure for this element; null if a later request has overtaken it, or if it failed. */
export async function fetchFigure(element, source, parameters) {
  const query = new URLSearchParams(parameters);
  query.set("theme", document.documentElement.dataset.theme);
  latest.set(element, query);
  let fault = "Turnout’s server does not answer.";
  try {
    const response = await fetch(`${source}?${query}`);
    const body = await (response.ok ? response.json() : response.text());
    if (response.ok) return latest.get(element) === query ? body : null;
    fault = body;
  } catch {
    // The fault above stands.
  }
  if (latest.get(element) === query) {
    Plotly.purge(element);
    element.dataset.fault = fault;
  }
  return null;
}

/** `listeners` are Plotly's events. They are lost with a purged figure, so they come each time. */
export async function draw(element, figure, listeners = {}, config = {}) {
  const isNew = !element.data;
  delete element.dataset.fault;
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
