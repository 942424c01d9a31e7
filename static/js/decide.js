// Opening plans in place, and keeping still whatever is being read while the search goes on.

import "./change.js";
import { drawDiagrams, firstDrawing } from "./diagram.js";
import { withView } from "./figures.js";
import { fillLeftOut } from "./left_out.js";

// Below the plan is the front or, for a fleet cut, its curve.
const { refresh } = await import(document.getElementById("front") ? "./front.js" : "./curve.js");

const POINTING_MS = 2000;

const section = document.getElementById("plan");
const room = document.getElementById("cards-room");
const solve = section.dataset.solve;
const openPlan = () => document.getElementById("open-plan").value;
const addressOf = (plan) => `${solve}/plans/${encodeURIComponent(plan)}`;

// The open plan follows the first card only until the dispatcher does anything but press Stop,
// and never while they are pointing about in it.
let following = !("chosen" in section.dataset);
for (const sign of ["pointerdown", "keydown", "wheel", "scroll"]) {
  addEventListener(sign, ({ target }) => (following &&= target.id === "stop"), { passive: true });
}
let pointedAt = -Infinity;
section.addEventListener("pointermove", ({ movementX, movementY }) => {
  if (movementX || movementY) pointedAt = performance.now();
});

function markOpenCard() {
  for (const link of document.querySelectorAll("#cards [data-plan]")) {
    if (link.dataset.plan === openPlan()) link.setAttribute("aria-current", "true");
    else link.removeAttribute("aria-current");
  }
}

function show(plan) {
  if (!document.querySelector("#status[hx-get]")) releaseRoom();
  htmx.ajax("GET", `/parts${addressOf(plan)}`, { source: section, swap: "none settle:0ms" }).catch(() => {
    // page.js says that the server is lost.
  });
}

/** A change leads to a new plan, with an address of its own. */
function onAnswer({ detail: { xhr, requestConfig } }) {
  if (!xhr.responseText.includes('id="plan-head"')) return;
  if (requestConfig.verb === "post") history.pushState(null, "", addressOf(openPlan()) + location.search);
  // First, so that the server works on the diagram while the browser lays out the orders.
  section.querySelector(".diagram").dataset.source = `/parts${addressOf(openPlan())}/diagram`;
  drawDiagrams().then(fillLeftOut);
  section.dispatchEvent(new CustomEvent("plan-shown", { bubbles: true }));
  markOpenCard();
  refresh();
}

function choose(plan, scroll) {
  following = false;
  history.pushState(null, "", addressOf(plan) + location.search);
  show(plan);
  if (scroll) {
    section.scrollIntoView();
    section.focus({ preventScroll: true });
  }
}

/** The cards may grow but never shrink, so that the plan below them does not jump about. */
function keepRoomForCards() {
  if (room.matches(".reserved")) room.style.minHeight = `${room.getBoundingClientRect().height}px`;
}

/** Once the search is over, spare room goes at the moment when the plan changes anyway. */
function releaseRoom() {
  room.classList.remove("reserved");
  room.style.minHeight = "";
}

const firstCard = () => document.querySelector("#cards [data-plan]").dataset.plan;

section.addEventListener("htmx:afterOnLoad", onAnswer);

document.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-plan]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  choose(link.dataset.plan, "scroll" in link.dataset);
});

document.addEventListener("picked", ({ detail: { plan, compare } }) => {
  if (compare) location.assign(withView(`${solve}/compare?${new URLSearchParams({ a: openPlan(), b: plan })}`));
  else choose(plan, true);
});

document.addEventListener("revised", () => {
  keepRoomForCards();
  markOpenCard();
  const isPointing = performance.now() - pointedAt < POINTING_MS;
  if (following && !isPointing && firstCard() !== openPlan()) show(firstCard());
  else refresh();
});

addEventListener("popstate", () => {
  const [, plan] = location.pathname.split("/plans/");
  show(plan ? decodeURIComponent(plan) : firstCard());
});

keepRoomForCards();
firstDrawing.then(fillLeftOut);
