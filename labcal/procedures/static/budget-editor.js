// The server draws the editor again after each pause in typing. Its answer is merged into the page node by node,
// and never touches what stands in a box, so no keystroke, selection or focus is lost.
const form = document.getElementById("editor");
const waiting = [];
let unsaved = "unsaved" in form.dataset;

function mergeAttributes(node, fresh) {
  for (const { name } of [...node.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "open") node.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    // A fold stays as the person left it, unless it hides a fault.
    if (name === "open" && !fresh.querySelector(".errorlist")) continue;
    if (name === "value" && node.matches("input:not([type=hidden])")) continue;
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
}

function merge(node, fresh) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.data !== fresh.data) node.data = fresh.data;
    return;
  }
  mergeAttributes(node, fresh);
  if (node.matches("textarea, select")) return;
  const wanted = new Set([...fresh.children].map((child) => child.id));
  for (const child of [...node.children]) if (child.id && !wanted.has(child.id)) child.remove();
  let next = node.firstChild;
  for (const child of [...fresh.childNodes]) {
    const twin = child.id ? [...node.children].find((each) => each.id === child.id) : !next?.id && next;
    if (twin?.nodeName !== child.nodeName) {
      node.insertBefore(child, next);
      continue;
    }
    // Moving a node would take its focus away, so what stands before it goes instead.
    while (next && next !== twin && !next.id) next = drop(next);
    if (next === twin) next = twin.nextSibling;
    else node.insertBefore(twin, next);
    merge(twin, child);
  }
  while (next) next = drop(next);
}

function drop(node) {
  const following = node.nextSibling;
  node.remove();
  return following;
}

form.addEventListener("htmx:configRequest", (event) => {
  for (const action of waiting.splice(0)) event.detail.formData.append("action", action);
  event.detail.formData.delete("step");
});

form.addEventListener("htmx:afterRequest", (event) => {
  const fresh = new DOMParser().parseFromString(event.detail.xhr.responseText, "text/html").getElementById("live");
  document.getElementById("unreachable").hidden = Boolean(fresh);
  if (!fresh) return;
  const parts = new Set(form.querySelectorAll(".part"));
  merge(document.getElementById("live"), fresh);
  const added = [...form.querySelectorAll(".part")].find((part) => !parts.has(part));
  if (document.activeElement.dataset.action) added?.querySelector("input[aria-required][value=''], textarea")?.focus();
});

// Logging in again in another tab changes the token that this page must send.
window.addEventListener("focus", () => {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  if (token) form.elements.csrfmiddlewaretoken.value = token[1];
});

form.addEventListener("click", (event) => {
  const action = event.target.dataset.action;
  if (!action) return;
  unsaved = true;
  waiting.push(action);
  htmx.trigger(form, "act");
});
form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("input")) event.preventDefault();
});
form.addEventListener("input", () => (unsaved = true));
form.addEventListener("submit", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
