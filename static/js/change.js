// The dispatcher's own orders: a panel that opens at a train, and the keys for undo.

const GAP = 12;

const section = document.getElementById("plan");
const panel = document.getElementById("own-order");
const fields = document.getElementById("own-fields");
const fault = document.getElementById("own-fault");

/** Beside the point, on whichever side has room. */
function place(x, y) {
  const { width, height } = panel.getBoundingClientRect();
  const left = x + GAP + width < innerWidth ? x + GAP : x - GAP - width;
  panel.style.left = `${Math.max(GAP, left)}px`;
  panel.style.top = `${Math.max(GAP, Math.min(y - height / 3, innerHeight - height - GAP))}px`;
}

async function open(x, y, values = {}) {
  const plan = encodeURIComponent(document.getElementById("open-plan").value);
  const address = `/parts${section.dataset.solve}/plans/${plan}/own-order`;
  await htmx.ajax("GET", `${address}?${new URLSearchParams(values)}`, { source: fields, target: fields, swap: "innerHTML settle:0ms" });
  fault.textContent = "";
  panel.showPopover();
  place(x, y);
  panel.querySelector(values.train ? "#own-call" : "#own-train")?.focus();
}

if (panel) {
  section.addEventListener("train-picked", ({ detail: { x, y, train, call } }) => {
    open(x, y, train ? { train, call } : {});
  });
  section.addEventListener("click", ({ target }) => {
    const { left, top } = target.getBoundingClientRect();
    if (target.id === "add-order") open(left, top);
  });
  // Another train makes the panel taller.
  fields.addEventListener("htmx:afterSettle", () => {
    const { top, height } = panel.getBoundingClientRect();
    panel.style.top = `${Math.max(GAP, Math.min(top, innerHeight - height - GAP))}px`;
  });
  section.addEventListener("htmx:afterOnLoad", ({ detail: { xhr } }) => {
    if (xhr.status !== 422) return;
    const place = panel.matches(":popover-open") ? fault : document.getElementById("change-fault");
    place.textContent = xhr.responseText;
    place.scrollIntoView({ block: "nearest" });
  });
  section.addEventListener("plan-shown", () => panel.hidePopover());
  // The button that was pressed is gone, or is now that of another order. Only a lock stays put.
  let asked = null;
  section.addEventListener("htmx:beforeRequest", ({ detail: { elt, requestConfig } }) => {
    if (requestConfig.verb === "post") asked = elt;
  });
  section.addEventListener("plan-shown", () => {
    if (asked && !asked.id.startsWith("lock-")) document.getElementById("own")?.focus({ preventScroll: true });
    asked = null;
  });
}

document.addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
  if (isUndo && !event.target.matches("input")) document.getElementById("undo")?.click();
});
