// Keys, mouse and clipboard in a table of text fields, as in a spreadsheet. A place is [row, column].
// The code table (atc/grid.js) and the tables of rows (rows.js) extend it with what the cells hold:
//   rowElements(), width, isOpen(place), isHidden(r), copied(rows, columns), shortcuts, run(command),
//   store(place, text), clear(), put(block), draw() and moved().
import { blockText, parseBlock } from "./clipboard.js";

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const MODIFIERS = ["Shift", "Control", "Alt", "Meta"];
const span = (a, b) => Array.from({ length: Math.abs(a - b) + 1 }, (_, n) => Math.min(a, b) + n);

export const fill = (text, values) => text.replace(/\{(\w+)\}/g, (_, key) => values[key]);

export class CellGrid {
  constructor(element) {
    this.element = element;
    this.at = this.reach = [0, 0]; // the focus, and the far corner of the selection
    this.typing = null; // the field whose text is not stored yet
    this.caret = false; // the arrows move within that text
    this.runStart = null; // the column where a run of Tabs began
    this.leaving = false; // Escape was pressed, so Tab leaves the table
    const on = (name, handle) => element.addEventListener(name, (event) => event.target.dataset.column && handle(event));
    on("focusin", ({ target }) => { this.select(this.placeOf(target)); target.select(); });
    on("focusout", () => this.commit());
    on("input", ({ target }) => this.typed(target));
    on("keydown", (event) => event.key && this.key(event) && event.preventDefault());
    element.addEventListener("mousedown", (event) => this.press(event));
    on("mouseover", (event) => event.buttons === 1 && this.dragging && this.select(this.at, this.placeOf(event.target)));
    on("dblclick", () => this.edit());
    on("copy", (event) => this.copy(event));
    on("cut", (event) => this.copy(event) && this.clear());
    on("paste", (event) => this.paste(event));
    addEventListener("mouseup", () => { this.dragging = false; });
  }

  get height() { return this.rowElements().length; }

  field([r, c]) { return this.rowElements()[r].querySelector(`[data-column="${c}"]`); }

  placeOf(field) { return [[...this.rowElements()].findIndex((row) => row.contains(field)), Number(field.dataset.column)]; }

  typed(field) { this.typing = field; }

  select(at, reach = at) {
    [this.at, this.reach] = [at, reach];
    const [rows, columns] = this.selection().map((each) => new Set(each));
    const many = rows.size * columns.size > 1;
    [...this.rowElements()].forEach((row, r) => row.querySelectorAll("[data-column]").forEach((field, c) => {
      const index = r === at[0] && c === at[1] ? 0 : -1;
      if (field.tabIndex !== index || !index) field.tabIndex = index;
      field.closest("td").classList.toggle("selected", many && rows.has(r) && columns.has(c));
    }));
    this.moved();
  }

  selection() {
    const rows = span(this.at[0], this.reach[0]).filter((r) => !this.isHidden(r));
    return [rows, span(this.at[1], this.reach[1])];
  }

  go(at, reach = at) {
    this.field(at).focus();
    this.field(at).select();
    this.select(at, reach);
  }

  commit() {
    const field = this.typing;
    [this.typing, this.caret] = [null, false];
    if (field) this.store(this.placeOf(field), field.value.trim());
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
    if (field.list && field === document.activeElement && !event.shiftKey) return; // opens its choices
    event.preventDefault();
    [this.runStart, this.dragging, this.leaving] = [null, true, false];
    this.commit();
    if (event.shiftKey) this.go(this.at, this.placeOf(field));
    else this.go(this.placeOf(field));
  }

  // The next cell in which one can type, or null at the edge of the table.
  next([r, c], way) {
    const { width, height } = this;
    for (let n = r * width + c + way; n >= 0 && n < height * width; n += way) {
      const place = [Math.floor(n / width), n % width];
      if (!this.isHidden(place[0]) && this.isOpen(place)) return place;
    }
    return null;
  }

  step([r, c], down, right) {
    const exists = (row) => row >= 0 && row < this.height;
    let to = r + down;
    while (exists(to) && this.isHidden(to)) to += down || 1;
    return [exists(to) ? to : r, Math.max(0, Math.min(c + right, this.width - 1))];
  }

  // True if the key was dealt with.
  key(event) {
    const { key, shiftKey: shift } = event;
    if (event.isComposing || MODIFIERS.includes(key)) return false;
    const { leaving } = this;
    this.leaving = key === "Escape" && !this.typing;
    const last = this.width - 1;
    const held = [(event.ctrlKey || event.metaKey) && "ctrl", event.altKey && "alt", shift && "shift"];
    const chord = [...held.filter(Boolean), event.code === "KeyM" ? "m" : key.toLowerCase()].join("+");
    if (chord in this.shortcuts) this.run(this.shortcuts[chord]);
    else if (key === "Tab") return !leaving && this.tab(shift ? -1 : 1);
    else if (key === "Enter") this.enter(shift ? -1 : 1);
    else if (key === "Escape") this.escape();
    else if (key === "F2") this.edit();
    else if (key in ARROWS && !this.caret && !event.altKey) this.arrow(ARROWS[key], shift);
    else if (this.typing) return false;
    else if (key === "Delete" || key === "Backspace") this.clear();
    else if (key === "Home" || key === "End") this.arrow([0, (key === "Home" ? -1 : 1) * last], shift);
    else if (chord === "ctrl+a") this.go([this.step([-1, 0], 1, 0)[0], 0], [this.height - 1, last]);
    else if (chord === "shift+ ") this.go([this.at[0], 0], [this.reach[0], last]);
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

  copy(event) {
    if (this.typing) return false;
    event.preventDefault();
    event.clipboardData.setData("text/plain", blockText(this.copied(...this.selection())));
    return true;
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain");
    const block = parseBlock(text);
    if (!text || (block.flat().length === 1 && this.typing)) return;
    event.preventDefault();
    this.commit();
    this.put(block);
  }

  // The rows and columns where a pasted block begins. One line fills every selected row, and one cell every cell.
  corners(block) {
    const [rows, columns] = this.selection();
    return [block.length === 1 ? rows : rows.slice(0, 1), block.flat().length === 1 ? columns : columns.slice(0, 1)];
  }
}
