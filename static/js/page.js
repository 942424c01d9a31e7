// A page that has lost its server must say so: it would otherwise look like a search that goes on.

const trouble = document.getElementById("trouble");

// A refusal of what the user did stays until they do something else, whatever the page polls for.
let isRefusal = false;
const isBackground = (detail) => "background" in detail.elt.dataset;

function say(message, refusal = false) {
  isRefusal = refusal;
  trouble.textContent = message;
  trouble.hidden = !message;
}

document.addEventListener("htmx:sendError", () => {
  say("Turnout’s server does not answer. What you see may be out of date.");
});
document.addEventListener("htmx:responseError", ({ detail }) => {
  const { xhr } = detail;
  const explained = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
  say(explained ? xhr.responseText : `The server answered with error ${xhr.status}.`, !isBackground(detail));
});
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  if (detail.successful && !(isRefusal && isBackground(detail))) say("");
});

// A form that met a limit comes back as a form. A refusal in plain text leaves the form as it is.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const isForm = detail.xhr.getResponseHeader("Content-Type")?.startsWith("text/html");
  if (isForm && [413, 429].includes(detail.xhr.status)) {
    detail.shouldSwap = true;
    detail.isError = false;
  }
});

// The server would refuse it too, but a browser sends the whole upload before it listens.
document.addEventListener("change", ({ target }) => {
  const most = target.form?.dataset.mostMb;
  if (!most || target.type !== "file") return;
  const fields = [...target.form.querySelectorAll("[type=file]")];
  const bytes = fields.reduce((sum, field) => sum + (field.files[0]?.size ?? 0), 0);
  for (const field of fields) field.setCustomValidity("");
  if (bytes > most * 1e6) {
    target.setCustomValidity(`An upload may have at most ${most} MB in all. Cut the feed down to the railway’s own routes.`);
    target.reportValidity();
  }
});

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

document.querySelector("[data-back]")?.addEventListener("click", () => history.back());
document.querySelector("[aria-invalid]")?.focus();
