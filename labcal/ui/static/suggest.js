// Fills the datalist of a box that has data-suggest, from the server, as one types.
let suggesting;
function suggest(event) {
  const box = event.target;
  if (!box.dataset?.suggest) return;
  clearTimeout(suggesting);
  suggesting = setTimeout(async () => {
    const query = new URLSearchParams({ q: box.value, customer: box.form.elements.customer_name?.value ?? "" });
    // Suggestions are only a help: without them the box still takes what is typed.
    const found = await fetch(`${box.dataset.suggest}?${query}`).then((answer) => answer.json()).catch(() => null);
    if (found) box.list.replaceChildren(...found.options.map(([value, label]) => new Option(label, value)));
  }, 150);
}
document.addEventListener("input", suggest);
document.addEventListener("focusin", suggest);

// A scanner ends with Enter, which must lead to the next box and not send the form.
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.dataset.suggest) return;
  event.preventDefault();
  const boxes = [...event.target.form.elements].filter((each) => each.type !== "hidden");
  boxes[boxes.indexOf(event.target) + 1].focus();
});
