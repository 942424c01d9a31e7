// The map and the ranking point at each other, and a section on the map opens its sheet.

function point({ target }) {
  const entry = target.closest("[data-entry]")?.dataset.entry;
  for (const each of document.querySelectorAll("[data-entry]")) {
    each.classList.toggle("pointed", each.dataset.entry === entry);
  }
}

document.addEventListener("mouseover", point);
document.addEventListener("focusin", point);
document.addEventListener("click", ({ target }) => {
  const entry = target.closest(".map [data-entry]")?.dataset.entry;
  if (entry) document.getElementById(`sheet-${entry}`).click();
});
