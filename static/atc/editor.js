// The editor of an ATC group: keeps the code table in step with the server, and guards the save.
import { post } from "../session.js";
import { Grid } from "./grid.js";
import { Meanings } from "./meanings.js";
import { Table } from "./table.js";

const PATIENCE = 20000; // ms
const RESUME = "code table cell"; // where to go on after a save

const data = (id, page = document) => JSON.parse(page.getElementById(id).textContent);
const section = document.getElementById("sheet");
const form = section.closest("form");
const notice = section.querySelector("[data-notice]");
const buttons = section.querySelectorAll("[data-do]");
const table = new Table(data("sheet-data"));
const grid = new Grid(section.querySelector("table"), table, { changed, moved, say, offer });
const meanings = new Meanings(document.getElementById("meanings"), table, (action) => grid.change(action));

function say(text) {
  notice.textContent = text;
  notice.hidden = !text;
  if (text) notice.scrollIntoView({ block: "nearest" });
}

function question() {
  form.elements.sheet.value = table.posted();
  const fields = new URLSearchParams(new FormData(form));
  fields.delete("csrfmiddlewaretoken"); // a new login does not make it a new question
  return String(fields);
}

async function ask(url, text) {
  const response = await post(url, text, { signal: AbortSignal.timeout(PATIENCE) });
  if (!response.ok) throw new Error(response.statusText);
  return response.json();
}

// One request at a time. An answer counts only if nothing has changed since it was asked for.
let answered = null;
let syncing = null;
let remarksSeen = 0;

async function catchUp() {
  for (let asked; (asked = question()) !== answered;) {
    const answer = await ask(section.dataset.live, asked).catch(() => ({ refusal: table.texts.offline }));
    if (asked !== question()) continue;
    if (answer.refusal) {
      say(answer.refusal);
      return false;
    }
    grid.take(answer);
    remarksSeen += answer.lines.flatMap((line) => line.remarks).length;
    answered = question();
  }
  return true;
}

function sync() {
  section.ariaBusy = "true";
  syncing ??= catchUp().finally(() => {
    syncing = null;
    section.ariaBusy = "false";
  });
  findOffers();
  return syncing;
}

function changed() {
  answered = null;
  say("");
  grid.element.classList.add("changed");
  section.dispatchEvent(new Event("input", { bubbles: true }));
  sync();
}

// The distance to the next signal. It takes the whole plan, so it is asked for by itself.
let offers = new Map();
let read = [];
let offersFor = null;
let offering = false;

function standing() {
  const fields = ["type", "place", "name", "track", "km", "direction", "belongs_to", "C-kind"];
  const aspects = table.lines.map((line) => [line.cells[0], line.means, line.leads_to]);
  return JSON.stringify([fields.map((name) => form.elements.namedItem(name).value), aspects]);
}

async function findOffers() {
  if (offering || offersFor === standing()) return;
  offering = true;
  const asked = standing();
  const answer = await ask(section.dataset.offers, question()).catch(() => ({ offers: [] }));
  [offers, read, offersFor, offering] = [new Map(answer.offers), answer.read ?? [], asked, false];
  moved();
  findOffers();
}

function offer(r) {
  const line = table.open.telegram.includes(table.words.B[0]) ? 0 : table.kind(r) === "row" ? r : null;
  const found = line !== null && offersFor === standing() && offers.get(table.lines[line].cells[0]);
  return found ? { ...found, line } : null;
}

function moved() {
  meanings.draw(offersFor === standing() ? read : []);
  for (const button of buttons) {
    button.disabled = !grid.can(button.dataset.do);
    if (button.dataset.do !== "offer") continue;
    const shown = offer(grid.at[0]) ?? offers.get("");
    button.textContent = offersFor === standing() ? shown?.label ?? table.texts.noOffer : "…";
  }
}

// The form goes only when the words on the screen are those of everything that was typed.
let cleared = false;
let saving = false;

async function save(submitter) {
  const before = remarksSeen;
  let inStep;
  do {
    grid.commit();
    meanings.commit();
    inStep = await sync();
  } while (grid.typing || (inStep && question() !== answered));
  const faulty = table.lines.findIndex((line) => line.faults.length);
  if (!inStep) {
    if (table.lines.some((line) => line.typed.length)) return;
  } else if (faulty >= 0) {
    grid.element.classList.add("held");
    say(table.texts.faulty);
    return grid.go([faulty, table.lines[faulty].faults[0].columns[0]]);
  } else if (remarksSeen > before) {
    return say(table.texts.rounded);
  }
  await new Promise((resolve) => setTimeout(resolve)); // a form ignores a submit inside a submit
  if (grid.typing || (inStep && question() !== answered)) return save(submitter);
  question();
  if (grid.element.contains(document.activeElement) && !submitter?.name) sessionStorage.setItem(RESUME, JSON.stringify(grid.at));
  cleared = true;
  form.requestSubmit(submitter);
  cleared = false;
}

form.addEventListener("submit", (event) => {
  if (cleared) return;
  event.preventDefault();
  event.stopPropagation();
  if (saving) return;
  saving = true;
  save(event.submitter).finally(() => { saving = false; });
});

// A balise shows the fields that its kind has, and any that holds something.
function showBaliseFields() {
  for (const kind of form.querySelectorAll("[name$=-kind]")) {
    for (const field of kind.closest("tr").querySelectorAll("input")) {
      const used = kind.value === "switchable" || (kind.value && field.name.endsWith("-offset"));
      const given = field.type === "checkbox" ? field.checked !== field.name.endsWith("twisted") : field.value;
      field.hidden = !used && !given;
    }
  }
}

function showTemplateFields(starter) {
  const takes = ["template", ...data("starter-takes")[starter.elements.template.value]];
  for (const holder of starter.querySelectorAll("[data-field]")) {
    holder.hidden = holder.querySelector("[name]").disabled = !takes.includes(holder.dataset.field);
  }
}

for (const button of buttons) button.addEventListener("click", () => grid.run(button.dataset.do));
// Leaving a cell can add a line, which would move a button away from under the mouse.
form.addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
form.addEventListener("change", (event) => {
  if (section.contains(event.target)) return;
  showBaliseFields();
  sync();
});
const starter = document.getElementById("starter");
if (starter) {
  starter.addEventListener("change", () => showTemplateFields(starter));
  showTemplateFields(starter);
}
showBaliseFields();
document.addEventListener("checked", ({ detail: page }) => {
  table.show(data("sheet-data", page).findings);
  grid.draw();
});

// The table as it would be if the cell that is being typed in were left now.
function asTyped() {
  const copy = table.copy();
  const [place, text] = grid.typing ? [grid.placeOf(grid.typing), grid.typing.value.trim()] : [];
  if (place && text !== copy.text(...place)) copy.type(...place, text);
  for (const [r, key, value] of meanings.typed()) copy.lines[r][key] = value;
  return copy;
}

section.keeper = {
  state: () => asTyped().kept(),
  text: () => asTyped().lines.map((line) => [...line.cells, ...line.typed, line.means, ...line.leads_to].join("\t").trimEnd()).filter(Boolean).join("\n"),
  restore(lines, outdated) {
    table.restore(lines, outdated ? [] : data("sheet-data").findings);
    grid.element.classList.add("changed");
    grid.draw();
    showBaliseFields();
    sync();
  },
};
document.addEventListener("reconnected", () => {
  say("");
  [answered, offersFor] = [null, null];
  sync();
});

grid.draw();
sync();
const resumed = JSON.parse(sessionStorage.getItem(RESUME));
sessionStorage.removeItem(RESUME);
if (table.focus) grid.go(table.focus);
else if (table.lines[resumed?.[0]] && !form.querySelector("[role=alert]")) grid.go(resumed);
