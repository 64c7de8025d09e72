// The editable table of an outside certificate (traceability/form.html).
const form = document.querySelector("[data-entry]");
const table = form.querySelector(".lines table");
const emptyLine = form.querySelector("template").content;
const firstBox = (line) => line.querySelector("td[data-column]:not([hidden]) > *");
const press = (action) => form.requestSubmit(form.querySelector(`button[value=${action}]`));

function addLine() {
  table.append(emptyLine.cloneNode(true));
  return table.lastElementChild;
}

form.addEventListener("click", ({ target }) => {
  if (target.matches("[data-add-line]")) firstBox(addLine()).focus();
  if (target.matches("[data-remove-line]")) target.closest("tbody").remove();
  if (target.matches("[data-show]")) {
    const cells = `[data-column=${target.dataset.show}]`;
    for (const cell of [...table.querySelectorAll(cells), emptyLine.querySelector(cells)]) cell.hidden = false;
    target.hidden = true;
    table.querySelector(`td${cells} > *`)?.focus();
  }
});

form.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) return press("save");
  const line = event.target.matches(".lines input") && event.target.closest("tbody");
  if (!line || !["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
  event.preventDefault();
  if (event.key === "Enter") return firstBox(line.nextElementSibling ?? addLine()).focus();
  const neighbour = event.key === "ArrowUp" ? line.previousElementSibling : line.nextElementSibling;
  neighbour?.querySelector(`[name=${event.target.name}]`)?.focus();
});

// Several cells pasted into one box would run together, so they go to the reader of tables.
table.addEventListener("paste", (event) => {
  const text = event.clipboardData.getData("text/plain");
  if (!/[\t\n]/.test(text.trim())) return;
  event.preventDefault();
  form.elements.pasted.value = text;
  if (form.elements.append) form.elements.append.checked = true;
  press("read");
});
