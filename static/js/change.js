// The dispatcher's own orders: a panel that opens at a train, and the keys for undo.

const GAP = 12;

const section = document.getElementById("plan");
const panel = document.getElementById("own-order");
const fields = document.getElementById("own-fields");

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
  panel.showPopover();
  place(x, y);
  panel.querySelector("call" in values ? "#own-call" : "#own-train")?.focus();
}

function keepInView() {
  const { top, height } = panel.getBoundingClientRect();
  panel.style.top = `${Math.max(GAP, Math.min(top, innerHeight - height - GAP))}px`;
}

function clearFault() {
  document.getElementById("own-fault")?.remove();
  for (const input of fields.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

/** Under the input that is at fault, or else under whatever asked. */
function showFault(asker, name, text) {
  clearFault();
  const input = asker.elements?.[name] ?? document.getElementById(`own-${name}`);
  const fault = Object.assign(document.createElement("p"), { id: "own-fault", className: "fault", role: "alert", textContent: text });
  (input?.closest(".own-row, .pair, .field") ?? asker.closest("form, ul")).after(fault);
  input?.setAttribute("aria-invalid", "true");
  input?.setAttribute("aria-describedby", fault.id);
  input?.focus();
  keepInView();
  fault.scrollIntoView({ block: "nearest" });
}

if (panel) {
  section.addEventListener("train-picked", ({ detail: { x, y, train, call } }) => {
    open(x, y, train ? { train, call } : {});
  });
  section.addEventListener("click", ({ target }) => {
    const { left, top } = target.getBoundingClientRect();
    const train = target.dataset.ownOrder;
    if (train !== undefined) open(left, top, train ? { train } : {});
  });
  // Another train, or an unfolded part, makes the panel taller.
  fields.addEventListener("htmx:afterSettle", keepInView);
  fields.addEventListener("toggle", keepInView, true);
  fields.addEventListener("input", clearFault);
  section.addEventListener("htmx:afterOnLoad", ({ detail: { xhr, elt } }) => {
    if (xhr.status !== 422) return;
    if (panel.contains(elt)) return showFault(elt, xhr.getResponseHeader("Turnout-Field"), xhr.responseText);
    const fault = document.getElementById("change-fault");
    fault.textContent = xhr.responseText;
    fault.scrollIntoView({ block: "nearest" });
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
