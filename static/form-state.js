// The whole state of a form as plain data, and back. Secrets are no part of it.
//
// An element marked data-widget answers for all that is inside it, through its property `keeper`:
// state() gives plain data, and restore(state, outdated) puts all of it back or throws. The
// optional text() is for reading. A hidden field that is given another value gets a change event.

export const RECEIPT = "form_receipt";
const SECRET = /password|token|secret|one-time-code/i;
const UNKEPT = ["file", "submit", "button", "reset", "fieldset", "output"];

const widgets = (form) => [...form.querySelectorAll("[data-widget]")];
const sections = (form) => [...form.querySelectorAll("[data-rows]")].filter((each) => !each.closest("[data-widget]"));
const ticked = (field) => ["checkbox", "radio"].includes(field.type);

function isKept(field) {
  if (!field.name || field.name === RECEIPT || UNKEPT.includes(field.type)) return false;
  return !SECRET.test(`${field.type} ${field.name} ${field.autocomplete}`) && !field.closest("[data-widget], [data-unkept]");
}

const hiddenFields = (form) => [...form.elements].filter((field) => field.type === "hidden" && isKept(field));

// By name, since a name may stand many times.
function shownFields(form) {
  const [fields, seen] = [new Map(), new Map()];
  for (const field of form.elements) {
    if (field.type === "hidden" || !isKept(field)) continue;
    const name = ticked(field) ? `${field.name}=${field.value}` : field.name;
    seen.set(name, (seen.get(name) ?? 0) + 1);
    fields.set(`${name} ${seen.get(name)}`, field);
  }
  return fields;
}

function valueOf(field) {
  if (ticked(field)) return field.checked;
  return field.type === "select-multiple" ? [...field.selectedOptions].map((each) => each.value) : field.value;
}

export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

function rowsOf(section) {
  const { name } = section.querySelector(":scope > template").content.querySelector("input[value=__n__]");
  const rows = [...section.querySelectorAll("[data-row]")];
  return new Map(rows.map((row) => [row.querySelector(`input[name="${name}"]`).value, row]));
}

export function stateOf(form) {
  return {
    rows: sections(form).map((section) => [...rowsOf(section).keys()]),
    hidden: hiddenFields(form).map((field) => [field.name, field.value]),
    fields: [...shownFields(form)].map(([key, field]) => [key, valueOf(field)]),
    widgets: widgets(form).map((widget) => widget.keeper.state()),
  };
}

function restoreRows(section, numbers) {
  const rows = rowsOf(section);
  const next = Math.max(section.dataset.next, ...numbers.map((number) => Number(number) + 1));
  for (const row of rows.values()) row.remove();
  for (const number of numbers) {
    section.dataset.next = number;
    section.querySelector("[data-body]").append(rows.get(number) ?? addRow(section));
  }
  section.dataset.next = next;
}

// They hold the version that the typing began from, by which the server refuses a stale save.
function restoreHidden(form, pairs) {
  const left = new Map();
  for (const field of hiddenFields(form)) (left.get(field.name) ?? left.set(field.name, []).get(field.name)).push(field);
  const changed = [];
  for (const [name, value] of pairs) {
    const field = left.get(name)?.shift() ?? form.appendChild(Object.assign(document.createElement("input"), { type: "hidden", name }));
    if (field.value !== value) changed.push(Object.assign(field, { value }));
  }
  for (const field of [...left.values()].flat()) field.remove();
  return changed;
}

/** Throws if the form has no place for some of it. The page must then be loaded afresh. */
export function restore(form, state, outdated) {
  if (sections(form).length !== state.rows.length || widgets(form).length !== state.widgets.length) throw new Error("other parts");
  sections(form).forEach((section, n) => restoreRows(section, state.rows[n]));
  const changed = restoreHidden(form, state.hidden);
  const fields = shownFields(form);
  if (fields.size !== state.fields.length) throw new Error("other fields");
  for (const [key, value] of state.fields) {
    const field = fields.get(key);
    if (ticked(field)) field.checked = value;
    else if (Array.isArray(value)) for (const option of field.options) option.selected = value.includes(option.value);
    else field.value = value;
    if (!same(valueOf(field), value)) throw new Error(`other choices in ${key}`);
  }
  widgets(form).forEach((widget, n) => widget.keeper.restore(state.widgets[n], outdated));
  for (const field of changed) field.dispatchEvent(new Event("change", { bubbles: true }));
}

/** What differs from `start`, as lines to read where it cannot be put back. */
export function typedText(form, start) {
  const before = new Map(start.fields);
  const lines = [...shownFields(form)].filter(([key, field]) => !same(before.get(key) ?? "", valueOf(field))).map(([, field]) => {
    const label = (field.ariaLabel ?? field.labels[0]?.textContent ?? field.name).trim().replace(/\s+/g, " ");
    const chosen = field.selectedOptions && [...field.selectedOptions].map((each) => each.text).join(", ");
    return ticked(field) ? `${field.checked ? "☑" : "☐"} ${label}` : `${label}: ${chosen ?? field.value}`;
  });
  const scripted = hiddenFields(form).filter(({ name, value }) => start.hidden.some((pair) => same(pair, [name, ""])) && value);
  return [...lines, ...scripted.map((field) => field.value), ...widgets(form).map((widget) => widget.keeper.text?.() ?? JSON.stringify(widget.keeper.state()))].join("\n");
}
