// Keeps each chart of lanes on the open plan, and links it with the time-space diagram.

const MARGIN_SECONDS = 900;

const panels = [...document.querySelectorAll("[data-lanes]")];

function follow() {
  const plan = encodeURIComponent(document.getElementById("open-plan").value);
  const revision = document.querySelector("#status[hx-get]") ? "" : "?final";
  for (const panel of panels) {
    const address = `/parts${panel.dataset.solve}/plans/${plan}/${panel.dataset.lanes}${revision}`;
    if (panel.dataset.shows === address) continue;
    panel.dataset.shows = address;
    htmx.ajax("GET", address, { source: panel, target: panel }).catch(() => delete panel.dataset.shows);
  }
}

function mark(train) {
  for (const bar of document.querySelectorAll("[data-lanes] [data-train]")) {
    bar.classList.toggle("pointed", bar.dataset.train === train);
  }
}

for (const panel of panels) {
  panel.addEventListener("click", ({ target }) => {
    const { train, start, end } = target.closest("[data-train]")?.dataset ?? {};
    if (!train) return;
    mark(train);
    const detail = [Number(start) - MARGIN_SECONDS, Number(end) + MARGIN_SECONDS];
    document.dispatchEvent(new CustomEvent("times-wanted", { detail }));
    document.querySelector(".diagram").scrollIntoView({ block: "nearest" });
  });
}

const column = document.querySelector(".plan-diagram");
new ResizeObserver(() => column.style.setProperty("--height", `${column.offsetHeight}px`)).observe(column);

document.addEventListener("train-pointed", ({ detail }) => mark(detail));
document.addEventListener("htmx:afterSettle", follow);
follow();
