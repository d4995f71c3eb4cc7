// A list of the plan as a grid. Only what has changed is posted, each row with the version it had.
import { fill } from "./cells.js";
import { RowGrid } from "./rows.js";

const RESUME = "list cell"; // where to go on after a save

function note(tag, className, text) {
  return Object.assign(document.createElement(tag), { className, textContent: text });
}

class ListGrid extends RowGrid {
  newRow() { return document.importNode(this.section.querySelector("template").content.firstElementChild, true); }

  isBlank(row) { return !row.dataset.key && super.isBlank(row); }

  labelOf(row) { return row.querySelector(".label").textContent; }

  isEdited(field) { return field.value !== field.defaultValue || "cleared" in field.dataset; }

  // As apps/facilities/editor/list_edits.py reads them.
  changes() {
    return [...this.body.rows].flatMap((row) => {
      const edited = this.fields(row).filter((field) => this.isEdited(field));
      const remove = row.classList.contains("removed");
      if (!edited.length && !remove) return [];
      const cells = Object.fromEntries(edited.map((field) => [this.names[field.dataset.column], field.value]));
      const { key, version, editedFrom } = row.dataset;
      return { key: key ? Number(key) : null, version: Number(editedFrom ?? version ?? 0), label: this.labelOf(row), cells, remove };
    });
  }

  // Lays changes over the saved rows. One whose row is not on this page gets a row of its own.
  restore(changes) {
    for (const row of [...this.body.rows]) {
      if (!row.querySelector(".label a")) row.remove();
      row.classList.remove("removed");
      for (const field of this.fields(row)) field.value = field.defaultValue;
    }
    for (const { key, version, label, cells, remove, faults = [] } of changes) {
      const found = key && this.body.querySelector(`[data-key="${key}"]`);
      const row = found || this.body.appendChild(this.newRow());
      const fields = this.fields(row);
      if (key) Object.assign(row.dataset, { key, editedFrom: version });
      if (!found) row.querySelector(".label").textContent = label;
      row.classList.toggle("removed", remove);
      for (const [name, text] of Object.entries(cells)) {
        const field = fields[this.names.indexOf(name)];
        if (field) field.value = text;
        if (field && key && !found) field.dataset.cleared = ""; // its saved text is unknown here
      }
      for (const [name, cause] of faults) {
        const c = this.names.indexOf(name);
        const fault = note("p", "finding error", c < 0 ? cause : `${this.headings[c].textContent}: ${cause}`);
        fault.dataset.fault = name;
        row.querySelector(".notes").append(fault);
        if (c >= 0) fields[c].ariaInvalid = "true";
      }
    }
    this.draw();
  }

  draw() {
    this.added = 0;
    super.draw();
    const changes = this.changes();
    const count = (test) => changes.filter(test).length;
    const counts = { added: count((each) => !each.key), changed: count((each) => each.key && !each.remove), removed: count((each) => each.remove) };
    document.getElementById("unsaved-rows").textContent = changes.length ? fill(this.section.dataset.unsaved, counts) : "";
    this.section.querySelector("[name=changes]").value = JSON.stringify(changes);
  }

  drawRow(row) {
    const texts = this.section.dataset;
    const fields = this.fields(row);
    const edited = fields.some((field) => this.isEdited(field));
    super.drawRow(row, edited);
    for (const field of fields) field.classList.toggle("edited", this.isEdited(field));
    if (!row.dataset.key) {
      row.querySelector(".label").textContent = fill(texts.newRow, { number: this.added + 1 });
      this.added += edited;
      return;
    }
    const state = row.classList.contains("removed") ? texts.removed : edited && texts.changed;
    row.querySelector("[data-state]").replaceChildren(...(state ? [note("span", "badge", state)] : []));
  }

  // A saved row is struck out until the list is saved. Removing it again brings it back.
  remove(rows) {
    const back = rows.every((row) => row.classList.contains("removed"));
    for (const row of rows) {
      if (row.dataset.key) row.classList.toggle("removed", !back);
      else row.remove();
    }
  }
}

const section = document.getElementById("list-grid");
const grid = new ListGrid(section);
const posted = JSON.parse(document.getElementById("posted-rows").textContent);
grid.restore(posted ?? []);
section.keeper = {
  state: () => grid.changes(),
  restore: (changes) => grid.restore(changes),
  text: () => grid.changes().map(({ label, cells }) => [label, ...Object.values(cells)].join("\t")).join("\n"),
};
section.closest("form").addEventListener("submit", () => {
  if (grid.element.contains(document.activeElement)) sessionStorage.setItem(RESUME, JSON.stringify([location.href, grid.at]));
});

const [address, resumed] = JSON.parse(sessionStorage.getItem(RESUME)) ?? [];
sessionStorage.removeItem(RESUME);
const faulty = grid.body.querySelector("[aria-invalid=true]") ?? grid.body.querySelector("tr:has([data-fault]) [data-column]");
if (faulty) grid.go(grid.placeOf(faulty));
else if (address === location.href && resumed[0] < grid.height) grid.go(resumed);
