// Adds and moves objects in the line plan. Nothing is saved until a form is sent.
"use strict";

(() => {
  const root = document.querySelector(".line-plan");
  const [drawing, editor] = [".drawing", ".editor"].map((each) => root.querySelector(each));
  const viewer = root.viewer;
  let nextPick = 0;
  let sending = false;

  async function ask(address, form) {
    const { post, request } = await import("./session.js");
    const response = await (form ? post(address, new FormData(form)) : request(address));
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  const failed = () => viewer.tell(root.dataset.unsaved);

  function showForm(html) {
    editor.innerHTML = html;
    editor.hidden = false;
    const fields = [...editor.querySelectorAll("input:not([type=hidden]), select")];
    const wanting = editor.querySelector("[aria-invalid]") ?? fields.find((field) => field.required && !field.value);
    (wanting ?? fields[0]).focus();
    editor.querySelector("[role=alert]")?.scrollIntoView({ block: "nearest" });
  }

  const formAddress = (tool) => `${tool.href}?panel`;

  function open(tool) {
    nextPick = 0;
    ask(formAddress(tool)).then((answer) => showForm(answer.form), failed);
  }

  function close() {
    editor.querySelector("form")?.reset(); // so that it is not kept
    editor.hidden = true;
    editor.replaceChildren();
    drawing.focus();
  }

  root.addEventListener("click", (event) => {
    const tool = event.target.closest("[data-tool]");
    if (event.target.closest("[data-cancel]")) close();
    if (!tool) return;
    event.preventDefault();
    open(tool);
  });

  import("./unsaved.js").then(({ hasUnsaved }) => {
    const tool = [...root.querySelectorAll("[data-tool]")].find((each) => hasUnsaved(formAddress(each)));
    if (tool && editor.hidden) open(tool);
  });

  root.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !editor.hidden) {
      event.stopImmediatePropagation();
      return close();
    }
    if (event.key === "Escape" && event.target.matches("[data-move] input")) {
      event.target.form.reset();
      return drawing.focus();
    }
    if (event.target.matches("input, select") || event.ctrlKey || event.metaKey || event.altKey) return;
    const target = { a: "[data-tool]", e: "[data-move] [name=km]" }[event.key.toLowerCase()];
    const element = target && root.querySelector(target);
    if (!element) return;
    event.preventDefault();
    element.focus();
    element.select?.();
  }, { capture: true });

  root.addEventListener("submit", async (event) => {
    const form = event.target;
    if (form.getAttribute("method") !== "post") return;
    event.preventDefault();
    if (sending) return;
    sending = true;
    try {
      const answer = await ask(form.getAttribute("action"), form);
      if (answer.form) showForm(answer.form);
      else if (answer.problem) viewer.tell(answer.problem);
      else {
        form.dispatchEvent(new Event("saved", { bubbles: true }));
        close();
        root.querySelector("[data-follows]").hidden = !answer.follows;
        viewer.changed(answer.saved);
      }
    } catch {
      failed();
    }
    sending = false;
  });

  // A click fills the km field that has the focus, or else the next in turn.
  editor.addEventListener("focusin", (event) => {
    const number = [...editor.querySelectorAll("[data-pick]")].indexOf(event.target);
    if (number >= 0) nextPick = number;
  });

  viewer.clicked = (track, x) => {
    if (editor.hidden) return false;
    const picks = [...editor.querySelectorAll("[data-pick]")];
    const field = picks[nextPick % picks.length];
    if (track) {
      nextPick++;
      viewer.kmAt(track, x).then((km) => {
        field.value = km;
        if (field.dataset.pick) field.form.elements[field.dataset.pick].value = track;
        field.dispatchEvent(new Event("input", { bubbles: true }));
        [...field.form.elements].find((each) => each.required && !each.value && !("pick" in each.dataset))?.focus();
      }, failed);
    }
    return true;
  };

  // The selected object follows the hand, and its new km waits in the panel for Enter.
  let asked = 0;
  viewer.dragged = async (x, dropped) => {
    const field = root.querySelector("[data-move] [name=km]");
    const svg = drawing.querySelector("svg");
    const guide = svg.querySelector(".guide") ?? svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
    guide.setAttribute("class", "guide");
    guide.setAttribute("d", `M${x} 0V${svg.getAttribute("height")}`);
    const number = ++asked;
    if (!dropped) await new Promise((done) => setTimeout(done, 80));
    const km = number === asked && (await viewer.kmAt(field.form.dataset.move, x).catch(failed));
    if (!km || number !== asked) return;
    field.value = km;
    if (dropped) field.focus();
  };
})();
