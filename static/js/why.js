// The Why panel takes the server a moment, so it is fetched only while it is in sight.

const panel = document.getElementById("why");

let isInSight = false;
let asked = null;

function follow() {
  const plan = document.getElementById("open-plan").value;
  const isShown = panel.querySelector("[data-shows]")?.dataset.shows === plan;
  panel.setAttribute("aria-busy", !isShown);
  if (!isInSight || plan === asked) return;
  asked = plan;
  const address = `/parts${panel.dataset.solve}/plans/${encodeURIComponent(plan)}/why`;
  htmx.ajax("GET", address, { source: panel, target: panel }).catch(() => {
    // page.js says that the server is lost.
  });
}

// After a failure, scrolling to it again asks again.
for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  panel.addEventListener(failure, () => {
    asked = null;
    isInSight = false;
    panel.querySelector("h2 small").textContent = "It could not be worked out. Reload the page to try again.";
  });
}

new IntersectionObserver((entries) => {
  isInSight = entries.at(-1).isIntersecting;
  follow();
}).observe(panel);

document.addEventListener("htmx:afterSettle", follow);
