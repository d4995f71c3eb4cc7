// Rows that can be added and removed, a warning before unsaved work is left behind, and the focus.
"use strict";

function addRow(section) {
  const number = section.dataset.next++;
  const body = section.querySelector("[data-body]");
  const template = section.querySelector(":scope > template");
  body.insertAdjacentHTML("beforeend", template.innerHTML.replaceAll("__n__", number));
  const row = body.lastElementChild;
  htmx.process(row);
  return row;
}

document.addEventListener("click", (event) => {
  const add = event.target.closest("[data-add]");
  const remove = event.target.closest("[data-remove]");
  const section = (add || remove)?.closest("[data-rows]");
  if (!section) return;
  if (add) {
    addRow(section).querySelector("input:not([type=hidden]), select").focus();
  } else {
    remove.closest("[data-row]").remove();
    section.querySelector("[data-add]").focus();
  }
  section.dispatchEvent(new Event("input", { bubbles: true }));
});

let unsaved = document.querySelector("[data-guard] [role=alert]") !== null;
document.addEventListener("input", (event) => {
  if (event.target.closest("[data-guard]")) unsaved = true;
});
for (const name of ["submit", "saved", "restored"]) {
  document.addEventListener(name, (event) => {
    if (event.target.closest("[data-guard]")) unsaved = name === "restored";
  });
}
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

document.addEventListener("keydown", (event) => {
  const form = document.querySelector("form[data-guard]");
  if (form && (event.ctrlKey || event.metaKey) && event.key === "s") {
    event.preventDefault();
    form.requestSubmit();
  }
});

const mainTable = () => document.querySelector("[data-main-table]") ?? document.querySelector("main table.wide, main table.entry") ?? document.querySelector("main table");
const skipToTable = document.getElementById("skip-to-table");
skipToTable.hidden = !mainTable();
skipToTable.textContent = mainTable()?.dataset.mainTable || skipToTable.textContent;
skipToTable.addEventListener("click", (event) => {
  const table = mainTable();
  if (!table) return;
  event.preventDefault();
  const stops = ['[data-column][tabindex="0"]', '[tabindex="0"]', "tbody :is(input:not([type=hidden]), select, a[href], button)"];
  const stop = stops.flatMap((each) => [...table.querySelectorAll(each)]).find((each) => each.offsetParent && !each.disabled);
  if (!stop) table.tabIndex = -1;
  (stop ?? table).focus();
});

// Where a filled-in form is mostly its table, the first Tab must reach the link to that table.
if (!document.querySelector("[autofocus]")) {
  const form = document.querySelector("form[data-guard]");
  const field = form?.querySelector("input:not([type=hidden]), select");
  const tableFirst = form?.querySelector("[data-main-table]") && (form.elements.version?.value || field?.closest("table"));
  const first = form?.querySelector("[aria-invalid]") ?? (tableFirst ? null : field);
  first?.focus({ preventScroll: !first.matches("[aria-invalid]") });
}

// A request in the background that meets an outage says so, until one succeeds.
document.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  if (!xhr?.status) return;
  const shown = document.getElementById("outage");
  if (![503, 507].includes(xhr.status)) return shown?.remove();
  const page = new DOMParser().parseFromString(xhr.responseText, "text/html");
  const notice = page.querySelector("[role=alert]");
  if (!notice || shown) return;
  notice.id = "outage";
  document.querySelector("main").prepend(notice);
});
