// Saves each box when it is left. Until the server has it, it is a draft in this browser's storage.
(() => {
  const RETRY_MS = 3000, LOOK_MS = 15000, PATIENCE_MS = 30000;
  const form = document.getElementById("bench");
  const [status, why, logIn] = ["status", "why", "log-in"].map((id) => document.getElementById(id));
  const reason = form.elements.reason;
  const seen = new Map([...form.querySelectorAll("[name^=seen_]")].map((each) => [each.name.slice(5), each]));
  const boxes = new Map([...seen.keys()].map((name) => [name, form.elements[name]]));
  const isBox = (element) => boxes.get(element.name) === element;
  // By name: whether the box is ready to be sent, and the problem that the server found with it.
  const drafts = new Map();
  const savedText = new Map();
  let link = "", closed = "", version = form.dataset.version, queue = Promise.resolve(), timer, leaving = false;
  let givenReason = "", isStored = true;

  function storage(act, name) {
    try {
      return act(`labcal ${form.dataset.sync} ${name}`);
    } catch {
      isStored = false;
    }
  }

  function note(box, ready) {
    const held = seen.get(box.name).value;
    const text = box.matches(".number") ? box.value.replace(",", ".") : box.value;
    showProblem(box, null);
    // While a box is on its way, typing its old value back is a change too.
    if (text.trim() === held && !drafts.get(box.name)?.wasSent) return forget(box);
    drafts.set(box.name, { ready, wasSent: drafts.get(box.name)?.wasSent });
    box.dataset.unsent = "";
    storage((key) => localStorage.setItem(key, JSON.stringify({ text: box.value, seen: held, ready })), box.name);
  }

  function forget(box) {
    if (drafts.delete(box.name)) storage((key) => localStorage.removeItem(key), box.name);
    delete box.dataset.unsent;
    showProblem(box, null);
  }

  function undo(box) {
    box.value = savedText.get(box.name) ?? seen.get(box.name).value;
    forget(box);
    version = "";
    sync();
  }

  function showProblem(box, problem) {
    document.getElementById(`problem-${box.name}`)?.remove();
    box.parentElement.querySelector(".errorlist")?.remove();
    box.removeAttribute("aria-invalid");
    if (!problem) return;
    const line = Object.assign(document.createElement("p"), { id: `problem-${box.name}`, className: "problem" });
    const row = box.closest("tr");
    line.textContent = row ? `${box.ariaLabel}: ${problem.text}` : problem.text;
    line.role = "alert";
    box.setAttribute("aria-invalid", "true");
    if (problem.kind === "conflict") {
      line.append(document.getElementById("choice").content.cloneNode(true));
      const [theirs, mine] = line.querySelectorAll("button");
      for (const button of [theirs, mine]) button.addEventListener("click", () => (seen.get(box.name).value = problem.theirs));
      theirs.addEventListener("click", () => undo(box));
      mine.addEventListener("click", () => commit([box]));
    }
    (row ? row.nextElementSibling.lastElementChild : box.parentElement).append(line);
  }

  const having = (kind) => [...drafts].filter(([, draft]) => draft.problem?.kind === kind).map(([name]) => boxes.get(name));

  function showStatus() {
    const unexplained = having("reason").length;
    const stuck = having("conflict").length + having("refused").length;
    const state = link || (stuck ? "problem" : unexplained ? "reason" : drafts.size ? "unsaved" : "saved");
    status.dataset.state = closed ? "closed" : state;
    status.textContent = closed || status.dataset[state];
    logIn.hidden = link !== "login";
    why.hidden = !(unexplained || form.elements.file.value || reason.value || why.querySelector(".errorlist"));
    document.getElementById("explain").hidden = !unexplained;
  }

  async function ask(options) {
    const address = `${form.dataset.sync}&version=${version}`;
    const response = await fetch(address, { redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS), ...options });
    if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) return null;
    const answer = await response.json();
    for (const each of document.querySelectorAll("[name=csrfmiddlewaretoken]")) each.value = answer.token;
    return answer;
  }

  function post(sent, explanation) {
    const body = new URLSearchParams({ csrfmiddlewaretoken: form.elements.csrfmiddlewaretoken.value, reason: explanation });
    for (const [name, text] of sent) {
      body.set(name, text);
      body.set(`seen_${name}`, seen.get(name).value);
      drafts.get(name) && (drafts.get(name).wasSent = true);
    }
    return ask({ method: "POST", body });
  }

  async function exchange() {
    const ready = [...drafts].filter(([, draft]) => draft.ready && !draft.problem);
    const sent = new Map(ready.map(([name]) => [name, boxes.get(name).value]));
    const explanation = givenReason;
    // A new login changes the CSRF token, which a plain request fetches.
    const answer = sent.size ? (await post(sent, explanation)) ?? ((await ask()) && (await post(sent, explanation))) : await ask();
    link = answer ? "" : "login";
    if (!answer) return;
    if (sent.size) closed = answer.closed ?? "";
    if (!answer.boxes) return;
    if (explanation && explanation === givenReason) givenReason = reason.value = "";
    take(answer, sent);
  }

  // A selection must outlive the change of decimal mark, or what is typed next would be appended.
  function respell(box, text) {
    const isSelected = box === document.activeElement && box.selectionEnd > box.selectionStart;
    box.value = text;
    if (isSelected) box.select();
  }

  function take(answer, sent) {
    version = answer.version;
    for (const [name, box] of boxes) {
      const [held, shown] = answer.boxes[name] ?? [];
      const problem = answer.problems[name], draft = drafts.get(name);
      const isAsSent = sent.get(name) === box.value;
      box.dataset.mark = answer.marks[name] ?? "";
      if (problem && draft && isAsSent) {
        Object.assign(draft, { problem, wasSent: false });
        if (problem.kind === "conflict") savedText.set(name, shown);
        showProblem(box, problem);
      } else if (held === undefined || problem) {
        if (draft && isAsSent) forget(box);
      } else if (sent.has(name) || (!draft && box !== document.activeElement)) {
        // The box that has the cursor is not changed under it: a clash there is told when it is saved.
        seen.get(name).value = held;
        savedText.set(name, shown);
        if (draft && !isAsSent) note(box, draft.ready);
        else {
          if (box.value !== shown) respell(box, shown);
          forget(box);
        }
      }
    }
    for (const [id, html] of Object.entries(answer.parts)) {
      const part = document.getElementById(id);
      if (part && part.innerHTML !== html) part.innerHTML = html;
    }
  }

  // One exchange at a time, so that answers arrive in order.
  let waiting = false;
  function sync() {
    showStatus();
    if (waiting) return queue;
    waiting = true;
    queue = queue.then(async () => {
      waiting = false;
      clearTimeout(timer);
      await exchange().catch(() => (link = "offline"));
      showStatus();
      timer = setTimeout(sync, link ? RETRY_MS : LOOK_MS);
    });
    return queue;
  }

  function commit(changed) {
    for (const box of changed) note(box, true);
    return sync();
  }

  function explain() {
    if (!reason.value.trim()) return reason.focus();
    givenReason = reason.value;
    return commit(having("reason"));
  }

  form.addEventListener("input", ({ target }) => {
    if (isBox(target)) target.matches("select") ? commit([target]) : note(target, false);
    showStatus();
  });
  form.addEventListener("focusout", ({ target }) => {
    // Turning to another window does not finish a reading.
    if (isBox(target) && target !== document.activeElement && drafts.get(target.name)?.ready === false) commit([target]);
  });
  form.addEventListener("pasted", ({ detail }) => commit(detail));
  form.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (key === "Escape" && isBox(target) && target.matches("input") && drafts.has(target.name)) undo(target);
    if (key !== "Enter" || event.defaultPrevented || !target.matches("input:not([type=file])")) return;
    event.preventDefault();
    if (target === reason) return explain();
    const all = [...form.querySelectorAll("input:not([type=hidden]), select, textarea")];
    all[all.indexOf(target) + 1]?.focus();
  });
  document.getElementById("explain").addEventListener("click", explain);

  form.addEventListener("submit", async (event) => {
    if (leaving) return (leaving = false);
    event.preventDefault();
    const typed = reason.value;
    givenReason = typed.trim() && typed;
    await commit([...drafts.keys()].map((name) => boxes.get(name)));
    if (link || drafts.size) return (having("reason").length ? reason : form.querySelector("[aria-invalid=true]"))?.focus();
    givenReason = "";
    if (form.elements.file.value) reason.value = typed;
    leaving = true;
    form.requestSubmit(event.submitter);
  });
  addEventListener("online", sync);
  addEventListener("focus", sync);
  addEventListener("beforeunload", (event) => drafts.size && !isStored && event.preventDefault());

  for (const each of form.querySelectorAll("[data-scripted]")) each.hidden = false;
  for (const [name, box] of boxes) {
    const kept = storage((key) => JSON.parse(localStorage.getItem(key)), name);
    const isAsSaved = box.value.replace(",", ".") === seen.get(name).value || box.value === seen.get(name).value;
    if (isAsSaved) savedText.set(name, box.value);
    if (kept) {
      box.value = kept.text;
      seen.get(name).value = kept.seen;
      drafts.set(name, { wasSent: true });
      if (!kept.ready) box.focus();
    }
    if (kept || !isAsSaved) note(box, kept?.ready ?? true);
  }
  drafts.size ? sync() : (showStatus(), (timer = setTimeout(sync, LOOK_MS)));
})();
