// A poll that fails leaves the progress as it was, which would look like a job that hangs. The next good one replaces it.
document.addEventListener("htmx:afterRequest", ({ target, detail }) => {
  if (!target.matches(".job") || detail.successful) return;
  target.classList.add("warning");
  for (const notice of target.querySelectorAll("[data-away]")) {
    notice.hidden = notice.dataset.away !== (detail.xhr.status === 503 ? "database" : "server");
  }
});

// Once the session has ended, the answer is the login page.
document.addEventListener("htmx:beforeSwap", ({ target, detail }) => {
  if (!target.matches(".job") || detail.xhr.responseURL.endsWith(location.host + target.getAttribute("hx-get"))) return;
  detail.shouldSwap = false;
  location.reload();
});
