// "Add a row" under a table of forms (ui/rows.html).
document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-add-row]");
  if (!button) return;
  const rows = button.closest("[data-rows]");
  const total = rows.querySelector("[name$='-TOTAL_FORMS']");
  const body = rows.querySelector("tbody");
  body.insertAdjacentHTML("beforeend", rows.querySelector("template").innerHTML.replaceAll("__prefix__", total.value));
  total.value = Number(total.value) + 1;
  body.lastElementChild.querySelector("input:not([type=hidden])").focus();
});
