// A planner's tables: ticking many rows, finding one, taking a suggestion, and the map beside them.

const all = (root, selector) => [...root.querySelectorAll(selector)];

function countTicks(table) {
  const counter = table.querySelector("[data-ticked]");
  if (counter) counter.textContent = all(table, "[data-tick]:checked").length;
}

function noteChange(input) {
  const isChanged = input.options
    ? !input.selectedOptions[0].defaultSelected
    : input.checked !== input.defaultChecked || input.value !== input.defaultValue;
  input.closest("td")?.classList.toggle("changed", isChanged);
  if (input.form?.dataset.unsaved !== undefined) input.form.dataset.unsaved = "true";
}

document.addEventListener("input", ({ target }) => {
  const table = target.closest("[data-ticks]");
  if (target.matches("[data-filter]")) {
    const wanted = target.value.trim().toLowerCase();
    for (const row of all(table, "tbody tr")) row.hidden = !row.textContent.toLowerCase().includes(wanted);
    return;
  }
  if (target.matches("[data-all]")) {
    for (const tick of all(table, "tr:not([hidden]) [data-tick]")) tick.checked = target.checked;
  }
  if (table) countTicks(table);
  noteChange(target);
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter") return;
  if (event.target.matches("[data-filter]")) event.preventDefault();
  find(event.target);
});

document.addEventListener("click", ({ target }) => {
  if (target.dataset.suggests) {
    const input = target.closest("tr").querySelector("[list]");
    input.value = target.dataset.suggests;
    noteChange(input);
  }
  find(target);
});

/** A station on the map leads to its rows. */
function find(target) {
  const [station, panel] = [target.closest(".station"), target.closest("[data-find]")];
  if (!station || !panel) return;
  const isOwn = (row) => JSON.parse(row.dataset.stations).includes(station.dataset.code);
  const row = all(document, "[data-stations]").find(isOwn);
  if (row) {
    row.scrollIntoView({ block: "center" });
    row.querySelector("input")?.focus();
  } else {
    location.assign(`${panel.dataset.find}?${new URLSearchParams({ find: station.ariaLabel })}`);
  }
}

/** A row shows its place on the map. */
function point({ target }) {
  const row = target.closest?.("[data-stations]");
  if (!row) return;
  const codes = JSON.parse(row.dataset.stations);
  for (const mark of all(document, ".map .station, .map .section")) {
    const { code, a, b } = mark.dataset;
    mark.classList.toggle("pointed", code ? codes.includes(code) : codes.includes(a) && codes.includes(b));
  }
}
document.addEventListener("mouseover", point);
document.addEventListener("focusin", point);

// A national feed has more lines than a form may have fields.
document.addEventListener("htmx:configRequest", ({ detail: { formData } }) => {
  if (formData.has("lines")) formData.set("lines", formData.getAll("lines").join(" "));
});

// A version of a large railway takes seconds to make.
document.addEventListener("submit", ({ target, submitter, defaultPrevented }) => {
  if (target.dataset.unsaved) target.dataset.unsaved = "";
  if (target.method === "post" && !defaultPrevented) submitter?.setAttribute("aria-busy", "true");
});
addEventListener("pageshow", () => {
  for (const button of all(document, "button[aria-busy]")) button.removeAttribute("aria-busy");
});
addEventListener("beforeunload", (event) => {
  if (document.querySelector('[data-unsaved="true"]')) event.preventDefault();
});
