// Moving about the tables of readings, and pasting into them. bench-saving.js saves what changes.
(() => {
  const form = document.getElementById("bench");
  const misfit = document.getElementById("misfit");
  const boxesOf = (element) => [...element.querySelectorAll("input.number")];
  const open = [...form.querySelectorAll(".readings input.number:not([readonly])")];

  function placeOf(box) {
    const rows = [...box.closest("table").querySelectorAll("tr.point")].map(boxesOf);
    const row = rows.findIndex((each) => each.includes(box));
    return { rows, row, column: rows[row].indexOf(box) };
  }

  function destination(box, { key, shiftKey }) {
    const { rows, row, column } = placeOf(box);
    const whole = box.selectionEnd - box.selectionStart === box.value.length;
    if (key === "Enter" || key === "Tab") {
      const next = open[open.indexOf(box) + (shiftKey ? -1 : 1)];
      return next ?? (key === "Enter" ? form.querySelector(".primary") : null);
    }
    if (shiftKey) return null;
    if (key === "ArrowDown") return rows[row + 1]?.[column];
    if (key === "ArrowUp") return rows[row - 1]?.[column];
    if (key === "ArrowLeft" && (whole || box.selectionEnd === 0)) return rows[row][column - 1];
    if (key === "ArrowRight" && (whole || box.selectionStart === box.value.length)) {
      return rows[row][column + 1] ?? box.closest("tr").querySelector("button");
    }
    return null;
  }

  form.addEventListener("keydown", (event) => {
    const box = event.target;
    if (!box.matches(".readings input.number") || event.ctrlKey || event.altKey || event.metaKey) return;
    if (event.key === "F2") return box.setSelectionRange(box.value.length, box.value.length);
    const next = destination(box, event);
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.select?.();
  });

  form.addEventListener("paste", (event) => {
    const box = event.target;
    if (!box.matches?.(".readings input.number")) return;
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    misfit.hidden = true;
    if (!/[\t\r\n;]/.test(text)) return;
    event.preventDefault();
    const { rows, row, column } = placeOf(box);
    let block = text.split(/\r\n|\r|\n/).map((line) => line.split(text.includes("\t") ? "\t" : ";"));
    // With one point there is no row below, so a column can only be its repeats.
    if (rows.length === 1 && block.every((line) => line.length === 1)) block = [block.flat()];
    const filled = block
      .flatMap((line, down) => line.map((cell, across) => [rows[row + down]?.[column + across], cell.trim()]))
      .filter(([, cell]) => cell);
    if (filled.some(([target]) => !target || target.readOnly)) {
      box.closest(".scroll").after(misfit);
      misfit.hidden = false;
      return;
    }
    for (const [target, cell] of filled) target.value = cell;
    form.dispatchEvent(new CustomEvent("pasted", { detail: filled.map(([target]) => target) }));
  });
})();
