// Keys, mouse and clipboard in a code table, as in a spreadsheet.
import { blockText, parseBlock } from "./clipboard.js";
import { draw, fit } from "./drawing.js";
import { fill } from "./table.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const SHORTCUTS = {
  "ctrl+z": "undo", "ctrl+y": "redo", "ctrl+shift+z": "redo", "ctrl+enter": "insert", "ctrl+d": "duplicate",
  "ctrl+delete": "remove", "alt+arrowup": "up", "alt+arrowdown": "down", "alt+m": "offer",
};
const span = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, n) => Math.min(a, b) + n);

export class Grid {
  // `page` has changed(), moved(), say(text) and offer(r).
  constructor(element, table, page) {
    Object.assign(this, { element, table, page });
    this.at = this.reach = [0, 0]; // the focus, and the far corner of the selection
    this.typing = null; // the field whose text is not in the table yet
    this.caret = false; // the arrows move within that text
    this.runStart = null; // the column where a run of Tabs began
    const on = (name, handle) => element.addEventListener(name, (event) => event.target.dataset.column && handle(event));
    on("focusin", ({ target }) => { this.select(this.placeOf(target)); target.select(); });
    on("focusout", () => this.commit());
    on("input", ({ target }) => { this.typing = target; target.classList.toggle("long", target.value.length > 2); fit(target); });
    on("keydown", (event) => this.key(event) && event.preventDefault());
    element.addEventListener("mousedown", (event) => this.press(event));
    on("mouseover", (event) => event.buttons === 1 && this.dragging && this.select(this.at, this.placeOf(event.target)));
    on("dblclick", () => this.edit());
    on("copy", (event) => this.copy(event));
    on("cut", (event) => this.copy(event) && this.clear());
    on("paste", (event) => this.paste(event));
    addEventListener("mouseup", () => { this.dragging = false; });
    addEventListener("resize", () => this.draw());
  }

  field([r, c]) { return this.element.tBodies[r].querySelector(`[data-column="${c}"]`); }

  placeOf(field) { return [[...this.element.tBodies].indexOf(field.closest("tbody")), Number(field.dataset.column)]; }

  draw() {
    draw(this.element, this.table, this.typing);
    const inside = ([r, c]) => [Math.min(r, this.table.lines.length - 1), c];
    if (this.element.contains(document.activeElement)) this.select(inside(this.at), inside(this.reach));
    else this.select(this.resting(inside(this.at)), inside(this.reach), true);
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

  select(at, reach = at, resting = false) {
    if (resting && String(at) !== String(this.at)) reach = at;
    [this.at, this.reach] = [at, reach];
    const [rows, columns] = this.selection();
    const many = rows.length * columns.length > 1;
    [...this.element.tBodies].forEach((body, r) => body.querySelectorAll("[data-column]").forEach((field, c) => {
      field.tabIndex = r === at[0] && c === at[1] ? 0 : -1;
      field.closest("td").classList.toggle("selected", many && rows.includes(r) && columns.includes(c));
    }));
    this.page.moved();
  }

  selection() {
    const rows = span(this.at[0], this.reach[0]).filter((r) => !this.table.isHidden(r));
    return [rows, span(this.at[1], this.reach[1])];
  }

  selectedRows() { return this.selection()[0].filter((r) => this.table.kind(r) === "row"); }

  go(at, reach = at) {
    this.field(at).focus();
    this.field(at).select();
    this.select(at, reach);
  }

  change(action) {
    const changed = this.table.change(action, this.at);
    this.draw();
    if (changed) this.page.changed();
  }

  commit() {
    const field = this.typing;
    [this.typing, this.caret] = [null, false];
    if (!field) return;
    const [r, c] = this.placeOf(field);
    const text = field.value.trim();
    this.change(() => text !== this.table.text(r, c) && this.table.type(r, c, text));
  }

  edit() {
    const field = this.field(this.at);
    if (field.readOnly) return;
    [this.typing, this.caret] = [field, true];
    field.setSelectionRange(field.value.length, field.value.length);
  }

  press(event) {
    const field = event.target.closest("td")?.querySelector("[data-column]"); // a cell may be taller
    if (!field || field === this.typing || event.button !== 0) return;
    event.preventDefault();
    [this.runStart, this.dragging] = [null, true];
    this.commit();
    if (event.shiftKey) this.go(this.at, this.placeOf(field));
    else this.go(this.placeOf(field));
  }

  // The next cell in which one can type, or null at the edge of the table.
  next([r, c], way) {
    const width = this.table.columns.length;
    for (let n = r * width + c + way; n >= 0 && n < this.table.lines.length * width; n += way) {
      const place = [Math.floor(n / width), n % width];
      if (!this.table.isHidden(place[0]) && this.table.isOpen(...place)) return place;
    }
    return null;
  }

  step([r, c], down, right) {
    let to = r + down;
    while (this.table.lines[to] && this.table.isHidden(to)) to += down || 1;
    return [this.table.lines[to] ? to : r, Math.max(0, Math.min(c + right, this.table.last))];
  }

  // True if the key was dealt with.
  key(event) {
    const { key, shiftKey: shift } = event;
    if (event.isComposing) return false;
    const held = [(event.ctrlKey || event.metaKey) && "ctrl", event.altKey && "alt", shift && "shift"];
    const chord = [...held.filter(Boolean), event.code === "KeyM" ? "m" : key.toLowerCase()].join("+");
    if (chord in SHORTCUTS) this.run(SHORTCUTS[chord]);
    else if (key === "Tab") return this.tab(shift ? -1 : 1);
    else if (key === "Enter") this.enter(shift ? -1 : 1);
    else if (key === "Escape") this.escape();
    else if (key === "F2") this.edit();
    else if (key in ARROWS && !this.caret && !event.altKey) this.arrow(ARROWS[key], shift);
    else if (this.typing) return false;
    else if (key === "Delete" || key === "Backspace") this.clear();
    else if (key === "Home" || key === "End") this.arrow([0, (key === "Home" ? -1 : 1) * this.table.last], shift);
    else if (chord === "ctrl+a") this.go([this.step([-1, 0], 1, 0)[0], 0], [this.table.lines.length - 1, this.table.last]);
    else if (chord === "shift+ ") this.go([this.at[0], 0], [this.reach[0], this.table.last]);
    else return false;
    return true;
  }

  tab(way) {
    this.commit();
    const to = this.next(this.at, way);
    this.runStart = to?.[0] === this.at[0] ? this.runStart ?? this.at[1] : null;
    if (to) this.go(to);
    return to !== null;
  }

  enter(way) {
    this.commit();
    this.go(this.step([this.at[0], this.runStart ?? this.at[1]], way, 0));
    this.runStart = null;
  }

  arrow([down, right], extend) {
    this.commit();
    this.runStart = null;
    if (extend) this.select(this.at, this.step(this.reach, down, right));
    else this.go(this.step(this.at, down, right));
  }

  escape() {
    [this.typing, this.caret] = [null, false];
    this.draw();
    this.go(this.at);
  }

  clear() {
    const [rows, columns] = this.selection();
    this.change(() => rows.forEach((r) => columns.forEach((c) => this.table.set(r, c, ""))));
  }

  copy(event) {
    if (this.typing) return false;
    event.preventDefault();
    const [rows, columns] = this.selection();
    const { table } = this;
    const used = rows.filter((r) => rows.length === 1 || r !== table.end - 1);
    event.clipboardData.setData("text/plain", blockText(used.map((r) => columns.map((c) => table.copied(r, c)))));
    return true;
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain");
    const block = parseBlock(text);
    const single = block.flat().length === 1;
    if (!text || (single && this.typing)) return;
    event.preventDefault();
    this.commit();
    const { table } = this;
    const [rows, columns] = this.selection();
    const starts = block.length === 1 ? rows : rows.slice(0, 1); // one line fills every selected row
    const lefts = single ? columns : columns.slice(0, 1);
    const outside = [...new Set(starts.flatMap((r) => table.outside(block, r, columns[0])))];
    if (outside.length) return this.page.say(fill(table.texts.outside, { cells: outside.join(", ") }));
    const typed = single && rows.length * columns.length === 1 && table.isOpen(...this.at);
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
