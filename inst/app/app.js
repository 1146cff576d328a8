// Keeps the page's promise that no result stands beside inputs it was not made
// from. Each form is sent whole, with a revision number. Each result is stamped
// with the revisions behind it, and is shown only while those are the latest.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];
  const pairs = (text) =>
    text.split(";").map((pair) => pair.trim().split("=")).filter((pair) => pair[0]);
  const typingPause = 120;

  const forms = new Map(
    all("[data-form]").map((element) => [
      element.dataset.form,
      // `chosen` outlives menus that the server draws again.
      { element, name: element.dataset.form, revision: 0, chosen: new Map(), uploads: new Set() },
    ])
  );
  const formOf = (element) => forms.get(element.closest("[data-form]")?.dataset.form);
  const controls = (form) => all("[data-name]", form.element);
  const valueOf = (control) =>
    control.type === "checkbox" ? control.checked : control.value;
  const valuesOf = (form) =>
    Object.fromEntries(controls(form).map((control) => [control.dataset.name, valueOf(control)]));
  const folds = new Map();
  let connected = false;
  let unsaved = false;
  let focused = null;

  function setValue(control, value) {
    control[control.type === "checkbox" ? "checked" : "value"] = value;
    if (control.selectedIndex === -1) control.selectedIndex = 0;
  }

  // One at a time, or the server would answer every step of a slider in turn.
  function send(form) {
    if (!connected) return;
    if (form.unanswered) {
      form.timer = setTimeout(send, 15, form);
    } else {
      form.unanswered = true;
      Shiny.setInputValue(form.name, { revision: form.revision, values: valuesOf(form) });
    }
  }

  function changed(form, pause = 0) {
    form.revision += 1;
    form.sent = JSON.stringify(valuesOf(form));
    clearTimeout(form.timer);
    form.timer = setTimeout(send, pause, form);
    arrange(form);
    judgeResults();
  }

  // Hides the fields that do not apply, and moves each slider to its field.
  function arrange(form) {
    const values = valuesOf(form);
    for (const field of all("[data-when]", form.element)) {
      field.hidden = !pairs(field.dataset.when).every(([name, allowed]) =>
        allowed.split(",").includes(values[name])
      );
    }
    for (const slider of all("[type=range]", form.element)) {
      slider.value = values[slider.closest(".field").dataset.field];
    }
  }

  function judgeResults() {
    for (const result of all(".result")) {
      const fresh = pairs(result.dataset.stamp).every(([name, revision]) => {
        const form = forms.get(name);
        return form.revision === Number(revision) && form.uploads.size === 0;
      });
      result.classList.toggle("fresh", connected && fresh);
    }
    showProblems();
  }

  function showProblems() {
    const problems = new Map(all("[data-problem]").map((one) => [one.dataset.problem, one]));
    all(".field").forEach((field, index) => {
      const message = field.querySelector(".message");
      const problem = problems.get(field.dataset.field);
      const text = problem?.textContent ?? "";
      // An old message keeps its room, so that the fields below do not jump.
      const old = problem !== undefined && !problem.closest(".fresh");
      message.style.visibility = old ? "hidden" : "";
      if (old || message.textContent === text) return;
      message.textContent = text;
      message.id ||= `message-${index}-${Date.now()}`;
      const control = field.querySelector("[data-name], [type=file]");
      control.setAttribute("aria-invalid", text !== "");
      control.setAttribute("aria-describedby", message.id);
      for (const fold of text ? all("details") : []) {
        fold.open ||= fold.contains(field) || fold.dataset.opensFor === field.dataset.field;
      }
    });
  }

  // After the server has drawn something: puts back choices, folds and focus.
  function restore(output) {
    for (const form of forms.values()) {
      for (const control of controls(form)) {
        if (!output.contains(control) || !form.chosen.has(control.dataset.name)) continue;
        setValue(control, form.chosen.get(control.dataset.name));
        form.chosen.set(control.dataset.name, valueOf(control));
      }
      if (JSON.stringify(valuesOf(form)) !== form.sent) changed(form);
    }
    for (const fold of all("details", output)) {
      fold.open = folds.get(fold.firstElementChild.textContent) ?? fold.open;
    }
    judgeResults();
    if (focused && !focused.isConnected && document.activeElement === document.body) {
      const key = (element) => element.dataset.name || element.id || element.textContent;
      const same = all(focused.tagName, output).find((one) => key(one) === key(focused));
      // A recorded decision takes its button away, and the ledger comes next.
      (same ?? (focused.id === "record" ? output.querySelector("#ledger") : null))?.focus();
    }
  }

  function edited({ target }) {
    const form = formOf(target);
    if (!form || target.type === "file") return;
    let control = target;
    if (target.type === "range") {
      control = target.closest(".field").querySelector("[data-name]");
      control.value = target.value;
    }
    if (!control.dataset.name || JSON.stringify(valuesOf(form)) === form.sent) return;
    form.chosen.set(control.dataset.name, valueOf(control));
    changed(form, typingPause);
  }

  async function copyCode(button) {
    try {
      await navigator.clipboard.writeText(document.querySelector("#code .fresh pre").textContent);
      button.textContent = "Copied";
    } catch {
      button.textContent = "Not copied";
    }
  }

  document.addEventListener("input", edited);
  document.addEventListener("change", edited);
  document.addEventListener("focusin", ({ target }) => (focused = target));
  document.addEventListener("click", ({ target }) => {
    if (target.id === "show_code") {
      document.querySelector("#copy_code").textContent = "Copy";
      document.querySelector("dialog").showModal();
    }
    if (target.id === "copy_code") copyCode(target);
    if (target.tagName === "SUMMARY") folds.set(target.textContent, !target.parentNode.open);
    if (target.id === "record") {
      Shiny.setInputValue("record", target.closest(".result").dataset.stamp);
    }
  });
  window.addEventListener("beforeunload", (event) => {
    const typedIn = ["design", "study", "decision"].some((name) =>
      [...forms.get(name).chosen.values()].some((value) => value !== "")
    );
    if (unsaved || typedIn) event.preventDefault();
  });

  // Shiny raises its own events, and that of a dropped file, through jQuery.
  $(document).on("change", "[type=file]", ({ target }) => {
    if (target.files.length === 0) return;
    formOf(target).uploads.add(target.id);
    judgeResults();
  });
  $(document).on("shiny:inputchanged", ({ name }) => {
    for (const form of forms.values()) {
      if (form.uploads.delete(name)) changed(form);
    }
  });
  $(document).on("shiny:sessioninitialized", () => {
    connected = true;
    forms.forEach((form) => changed(form));
  });
  $(document).on("shiny:disconnected", () => {
    connected = false;
    document.body.classList.add("disconnected");
    judgeResults();
  });
  for (const output of all(".shiny-html-output")) {
    new MutationObserver(() => restore(output)).observe(output, { childList: true });
  }

  Shiny.addCustomMessageHandler("answered", (name) => (forms.get(name).unanswered = false));
  Shiny.addCustomMessageHandler("unsaved", (state) => (unsaved = state));
  Shiny.addCustomMessageHandler("fill", ({ form: name, values, clear }) => {
    const form = forms.get(name);
    if (clear) form.chosen.clear();
    Object.entries(values).forEach(([field, value]) => form.chosen.set(field, value));
    for (const control of controls(form)) {
      if (clear || control.dataset.name in values) setValue(control, values[control.dataset.name] ?? "");
    }
    changed(form);
  });
});
