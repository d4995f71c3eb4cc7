// Keeps the packet editor in step with the typing. The server works out every value; this only
// lays its answer over the page, without disturbing the field that is being typed in.
import { post } from "./session.js";

const form = document.querySelector("form[data-refresh]");
const sheet = form.querySelector("[data-sheet]");
// The server keeps no state, so orders are sent again until an answer to them is shown.
let orders = [];
let edits = 0;
let timer;

const kindOf = (node) => `${node.nodeName}#${node.id ?? ""}`;

function layOver(old, fresh) {
  const wanted = new Set([...fresh.children].map((child) => child.id));
  for (const child of [...old.children]) if (child.id && !wanted.has(child.id)) child.remove();
  let here = old.firstChild;
  for (const node of [...fresh.childNodes]) {
    let match = here;
    while (node.id && match && match.id !== node.id) match = match.nextSibling;
    if (!match || kindOf(match) !== kindOf(node)) {
      old.insertBefore(node, here);
      continue;
    }
    while (here !== match) here = removed(here);
    update(match, node);
    here = match.nextSibling;
  }
  while (here) here = removed(here);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function update(old, fresh) {
  if (!(old instanceof Element)) {
    if (old.data !== fresh.data) old.data = fresh.data;
    return;
  }
  const { value, checked } = fresh;
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  layOver(old, fresh);
  if (old.matches("input, select, textarea") && old.value !== value) old.value = value;
  if (old.type === "checkbox") old.checked = checked;
}

function focusAfter(order, known) {
  const [verb, key] = order.split(" ");
  const fields = [...sheet.querySelectorAll("input:not([type=hidden]), select")];
  if (verb === "add") fields.find((field) => !known.has(field))?.focus();
  else if (verb === "remove") document.getElementById(`list-${key}`)?.querySelector("button").focus();
  else document.getElementById("number").focus();
}

async function refresh() {
  const sent = edits;
  const body = new URLSearchParams(new FormData(form));
  for (const order of orders) body.append("do", order);
  const html = await post(form.dataset.refresh, body)
    .then((response) => (response.ok ? response.text() : null))
    .catch(() => null);
  if (sent !== edits) return;
  form.querySelector("[data-offline]").hidden = html !== null;
  if (html !== null) {
    const known = new Set(sheet.querySelectorAll("input, select"));
    const fresh = document.createElement("template");
    fresh.innerHTML = html;
    layOver(sheet, fresh.content);
    if (orders.length) focusAfter(orders.at(-1), known);
  }
  orders = [];
  sheet.removeAttribute("aria-busy");
}

form.addEventListener("input", (event) => {
  edits += 1;
  sheet.setAttribute("aria-busy", "true");
  clearTimeout(timer);
  timer = setTimeout(refresh, event.target.matches("textarea, input:not([type])") ? 200 : 0);
});

form.addEventListener("click", (event) => {
  const button = event.target.closest("button[name=do]");
  if (!button) return;
  orders.push(button.value);
  button.dispatchEvent(new Event("input", { bubbles: true }));
});

// An element that was removed just before saving must not be saved.
form.addEventListener("submit", () => {
  for (const value of orders.splice(0)) {
    sheet.append(Object.assign(document.createElement("input"), { type: "hidden", name: "do", value }));
  }
  edits += 1;
  clearTimeout(timer);
});

// Which fields there are depends on what they hold, so the sheet is kept as it stands.
sheet.keeper = {
  state() {
    const copy = sheet.cloneNode(true);
    const fields = sheet.querySelectorAll("input, select, textarea");
    copy.querySelectorAll("input, select, textarea").forEach((field, n) => {
      const { value, checked } = fields[n];
      if (field.options) for (const option of field.options) option.defaultSelected = option.value === value;
      else if (field.type === "checkbox") field.defaultChecked = checked;
      else field.defaultValue = value;
    });
    return { html: copy.innerHTML, orders };
  },
  text: () => form.elements.text.value,
  restore(state) {
    sheet.innerHTML = state.html;
    orders = [...state.orders];
    sheet.setAttribute("aria-busy", "true");
    refresh();
  },
};
document.addEventListener("reconnected", refresh);
