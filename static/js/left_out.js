// What it would cost to leave each order out. Each takes the server a plan's work, so they come
// one by one, and only those that are unfolded.

let round = 0;

export async function fillLeftOut() {
  const mine = ++round;
  for (const line of document.querySelectorAll(".left-out[data-source]")) {
    if (line.closest("details:not([open])")) continue;
    try {
      const response = await fetch(line.dataset.source);
      line.textContent = response.ok ? await response.text() : "";
      delete line.dataset.source;
    } catch {
      return;
    }
    if (mine !== round) return;
  }
}

document.getElementById("plan").addEventListener("toggle", ({ target }) => {
  if (target.open && target.querySelector(".left-out[data-source]")) fillLeftOut();
}, true);
