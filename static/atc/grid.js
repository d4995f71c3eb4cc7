// The cells of a code table, and the commands on its rows.
import { CellGrid, fill } from "../grid/cells.js";
import { draw, fit } from "./drawing.js";

export class Grid extends CellGrid {
  shortcuts = {
    "ctrl+z": "undo", "ctrl+y": "redo", "ctrl+shift+z": "redo", "ctrl+enter": "insert", "ctrl+d": "duplicate",
    "ctrl+delete": "remove", "alt+arrowup": "up", "alt+arrowdown": "down", "alt+m": "offer",
  };

  // `page` has changed(), moved(), say(text) and offer(r).
  constructor(element, table, page) {
    super(element);
    Object.assign(this, { table, page });
    addEventListener("resize", () => this.draw());
  }

  get width() { return this.table.columns.length; }

  rowElements() { return this.element.tBodies; }

  isOpen(place) { return this.table.isOpen(...place); }

  isHidden(r) { return this.table.isHidden(r); }

  moved() { this.page.moved(); }

  typed(field) {
    super.typed(field);
    field.classList.toggle("long", field.value.length > 2);
    fit(field);
  }

  draw() {
    draw(this.element, this.table, this.typing);
    const inside = ([r, c]) => [Math.min(r, this.table.lines.length - 1), c];
    if (this.element.contains(document.activeElement)) return this.select(inside(this.at), inside(this.reach));
    const at = this.resting(inside(this.at));
    this.select(at, String(at) === String(this.at) ? inside(this.reach) : at);
  }

  // A quick typist can be in a cell before the answer that closes it, as when a balise's kind changes.
  take(answer) {
    const waiting = this.element.contains(document.activeElement) && !this.typing && this.table.isOpen(...this.at);
    this.table.take(answer);
    this.draw();
    if (waiting && !this.table.isOpen(...this.at)) this.go(this.resting(this.at));
  }

  // Where Tab enters the table.
  resting(at) { return this.table.isOpen(...at) && !this.table.isHidden(at[0]) ? at : this.next([0, -1], 1) ?? at; }

  selectedRows() { return this.selection()[0].filter((r) => this.table.kind(r) === "row"); }

  change(action) {
    const changed = this.table.change(action, this.at);
    this.draw();
    if (changed) this.page.changed();
  }

  store([r, c], text) { this.change(() => text !== this.table.text(r, c) && this.table.type(r, c, text)); }

  clear() {
    const [rows, columns] = this.selection();
    this.change(() => rows.forEach((r) => columns.forEach((c) => this.table.set(r, c, ""))));
  }

  copied(rows, columns) {
    const used = rows.filter((r) => rows.length === 1 || r !== this.table.end - 1);
    return used.map((r) => columns.map((c) => this.table.copied(r, c)));
  }

  put(block) {
    const { table } = this;
    const [starts, lefts] = this.corners(block);
    const outside = [...new Set(starts.flatMap((r) => table.outside(block, r, lefts[0])))];
    if (outside.length) return this.page.say(fill(table.texts.outside, { cells: outside.join(", ") }));
    const typed = block.flat().length * starts.length * lefts.length === 1 && table.isOpen(...this.at);
    this.change(() => {
      if (typed) table.type(...this.at, block[0][0]);
      else for (const r of starts) for (const c of lefts) table.paste(block, r, c);
    });
    this.go(this.at, this.reach);
  }

  can(command) {
    const { table } = this;
    const rows = this.selectedRows();
    return Boolean({
      undo: table.past.length,
      redo: table.future.length,
      insert: rows.length,
      duplicate: rows.length,
      remove: rows.length,
      up: rows[0] > 1 && rows.at(-1) < table.end - 1,
      down: rows.at(-1) < table.end - 2,
      offer: this.page.offer(this.at[0]),
    }[command]);
  }

  run(command) {
    this.commit();
    if (!this.can(command)) return;
    const { table } = this;
    const rows = this.selectedRows();
    const [first, count, c] = [rows[0], rows.length, this.at[1]];
    const move = (to) => {
      this.change(() => table.lines.splice(to, 0, ...table.lines.splice(first, count)));
      this.go([to, c], [to + count - 1, this.reach[1]]);
    };
    if (command === "undo" || command === "redo") {
      const [r, column] = command === "undo" ? table.travel(table.past, table.future) : table.travel(table.future, table.past);
      this.draw();
      this.page.changed();
      this.go([Math.min(r, table.lines.length - 1), column]);
    } else if (command === "insert") {
      this.change(() => table.lines.splice(first, 0, table.blank()));
      this.go([first, 0]);
    } else if (command === "duplicate") {
      const copies = rows.map((r) => ({ ...structuredClone(table.lines[r]), findings: [], saved: null }));
      this.change(() => table.lines.splice(first + count, 0, ...copies));
      this.go([first + count, c]);
    } else if (command === "remove") {
      this.change(() => table.lines.splice(first, count));
      this.go([Math.min(first, table.end - 1), c]);
    } else if (command === "offer") {
      const { line, text } = this.page.offer(this.at[0]);
      this.change(() => table.set(line, table.last, text));
      this.go(this.at);
    } else {
      move(command === "up" ? first - 1 : first + 1);
    }
  }
}
