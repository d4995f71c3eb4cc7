// The tables in an object's form, such as a track's speeds. Their cells are posted with the form.
import { RowGrid } from "./rows.js";

class FormTable extends RowGrid {
  constructor(section) {
    super(section);
    Object.assign(this.shortcuts, { "ctrl+enter": "insert", "alt+arrowup": "up", "alt+arrowdown": "down" });
    this.draw();
  }

  newRow() {
    const made = document.createElement("template");
    made.innerHTML = this.section.querySelector(":scope > template").innerHTML.replaceAll("__n__", this.section.dataset.next++);
    return document.adoptNode(made.content.firstElementChild);
  }

  can(command) {
    const [rows] = this.selection();
    const count = this.filled().length;
    const own = { insert: rows[0] < count, up: rows[0] > 0 && rows.at(-1) < count, down: rows.at(-1) < count - 1 };
    return command in own ? this.entered && own[command] : super.can(command);
  }

  run(command) {
    const way = { insert: 0, up: -1, down: 1 }[command];
    if (way === undefined) return super.run(command);
    this.commit();
    if (!this.can(command)) return;
    const rows = this.selection()[0].map((r) => this.body.rows[r]);
    const [at, reach] = way ? [this.at, this.reach].map(([r, c]) => [r + way, c]) : [[rows[0].sectionRowIndex, 0]];
    this.change(() => {
      if (way < 0) rows.at(-1).after(rows[0].previousElementSibling);
      else rows[0].before(way ? rows.at(-1).nextElementSibling : this.newRow());
    });
    this.go(at, reach);
  }
}

for (const section of document.querySelectorAll("[data-grid]")) {
  const table = new FormTable(section);
  section.closest("form").addEventListener("restored", () => table.draw());
  if (section.contains(document.activeElement) && document.activeElement.dataset.column) table.go(table.placeOf(document.activeElement));
}
