// A grid in which each row is one thing: an object of a list, or a step of a track's speeds.
// The page's own elements hold the text, and the last row is empty, unless the grid is data-closed.
import { CellGrid, fill } from "./cells.js";

const WIDEST = 36; // characters
const plain = (text) => text.trim().toLowerCase();

// A choice is completed from its first letters, if they fit only one. A number never is: 4 is not 40.
function completed(field, text) {
  if (!text || !field.list?.hasAttribute("data-choices")) return text;
  const choices = [...field.list.options].map((each) => each.value);
  const fitting = choices.filter((each) => plain(each).startsWith(plain(text)));
  const lengthened = fitting.length === 1 && /\d$/.test(text) && /^[.,]?\d/.test(plain(fitting[0]).slice(plain(text).length));
  return fitting.find((each) => plain(each) === plain(text)) ?? (fitting.length === 1 && !lengthened ? fitting[0] : text);
}

export class RowGrid extends CellGrid {
  shortcuts = {
    "ctrl+z": "undo", "ctrl+y": "redo", "ctrl+shift+z": "redo", "ctrl+delete": "remove", "alt+enter": "fill", "ctrl+ ": "tick",
  };

  // A subclass makes its rows in newRow(), and calls draw() when it is ready.
  constructor(section) {
    super(section.querySelector("table"));
    this.section = section;
    this.body = section.querySelector("[data-cells]");
    this.notice = section.querySelector("[data-notice]");
    this.buttons = [...section.querySelectorAll("[data-do]")];
    this.headings = [...section.querySelectorAll("th[data-field]")];
    this.names = this.headings.map((each) => each.dataset.field);
    this.all = section.querySelector("[data-tick-all]");
    this.closed = "closed" in section.dataset;
    [this.past, this.future] = [[], []];
    // Until a cell has had the focus, no row is chosen but those that are ticked.
    this.body.addEventListener("focusin", ({ target }) => target.dataset.column && this.element.classList.add("entered"));
    for (const button of this.buttons) button.addEventListener("click", () => this.run(button.dataset.do));
    // Leaving a cell can add a row, which would move a button away from under the mouse.
    section.closest("form").addEventListener("mousedown", (event) => event.target.closest("button") && event.preventDefault());
    section.closest("form").addEventListener("submit", () => this.commit(), { capture: true });
    this.element.addEventListener("input", (event) => event.target.type === "checkbox" && event.stopPropagation());
    this.element.addEventListener("change", ({ target }) => {
      if (target === this.all) for (const row of this.filled()) this.tickOf(row).checked = target.checked;
      if (target.type === "checkbox") this.moved();
    });
    document.addEventListener("checked", () => this.draw());
  }

  get width() { return this.names.length; }

  get entered() { return this.element.classList.contains("entered"); }

  rowElements() { return this.body.rows; }

  isOpen() { return true; }

  isHidden() { return false; }

  fields(row) { return [...row.querySelectorAll("[data-column]")]; }

  tickOf(row) { return row.querySelector("[data-tick]"); }

  isBlank(row) { return !this.fields(row).some((field) => field.value); }

  // Every row but the spare one.
  filled() { return [...this.body.rows].filter((row) => row.nextElementSibling || !this.isBlank(row)); }

  // The ticked rows, or else those of the selected cells.
  chosen() {
    const rows = this.filled();
    const ticked = rows.filter((row) => this.tickOf(row).checked);
    return ticked.length || !this.entered ? ticked : this.selection()[0].flatMap((r) => rows[r] ?? []);
  }

  say(text) {
    this.notice.textContent = text;
    this.notice.hidden = !text;
  }

  typed(field) { if (field === document.activeElement) super.typed(field); }

  // Only the current row's tick, link and findings are stops for Tab.
  moved() {
    if (!this.typing) this.untyped = this.field(this.at).value;
    [...this.body.rows].forEach((row, r) => {
      const current = r === this.at[0];
      if (row.dataset.current === String(current)) return;
      row.dataset.current = current;
      for (const stop of row.querySelectorAll("[data-tick], a, summary")) stop.tabIndex = current ? 0 : -1;
    });
    for (const button of this.buttons) button.disabled = !this.can(button.dataset.do);
  }

  tab(way) { return way < 0 && this.at[1] === 0 ? false : super.tab(way); }

  escape() {
    if (this.typing) this.typing.value = this.untyped;
    super.escape();
  }

  draw() {
    if (!this.closed && (!this.height || !this.isBlank(this.body.lastElementChild))) this.body.append(this.newRow());
    for (const row of this.body.rows) {
      delete row.dataset.current;
      this.drawRow(row);
    }
    const inside = ([r, c]) => [Math.min(r, this.height - 1), c];
    this.select(inside(this.at), inside(this.reach));
  }

  // Findings are of the row as it was saved, so an edited row shows none.
  drawRow(row, edited = this.fields(row).some((field) => field.value !== field.defaultValue)) {
    row.classList.toggle("edited", edited);
    const findings = edited ? [] : [...row.querySelectorAll("[data-path]")];
    this.fields(row).forEach((field, c) => {
      const path = `${this.names[c].replaceAll("__", ".")}.`;
      const own = findings.filter((each) => `${each.dataset.path}.`.startsWith(path) || path.startsWith(`${each.dataset.path}.`));
      for (const severity of ["error", "warning"]) {
        field.parentElement.classList.toggle(severity, own.some((each) => each.classList.contains(severity)));
      }
      if (edited && field.value.length > field.size) field.size = Math.min(field.value.length, WIDEST);
      field.title = own.map((each) => each.textContent).join("\n");
    });
  }

  snapshot() {
    return [...this.body.rows].map((row) => [row, this.fields(row).map((field) => field.value), row.classList.contains("removed")]);
  }

  // One step of undo.
  change(action) {
    const before = this.snapshot();
    action();
    const after = this.snapshot();
    if (after.every(([row], r) => row === before[r]?.[0]) && JSON.stringify(after) === JSON.stringify(before)) return;
    this.past.push({ rows: before, at: this.at });
    this.future = [];
    this.changed();
  }

  changed() {
    this.say("");
    this.draw();
    this.section.dispatchEvent(new Event("input", { bubbles: true }));
  }

  travel(from, to) {
    const { rows, at } = from.pop();
    to.push({ rows: this.snapshot(), at });
    this.body.replaceChildren(...rows.map(([row]) => row));
    for (const [row, texts, removed] of rows) {
      this.fields(row).forEach((field, c) => { field.value = texts[c]; });
      row.classList.toggle("removed", removed);
    }
    this.at = this.reach = at;
    this.changed();
  }

  set(field, text) {
    if (field.value === text) return;
    field.value = text;
    field.ariaInvalid = null;
    const name = this.names[field.dataset.column];
    for (const fault of field.closest("tr").querySelectorAll(`[data-fault="${name}"]`)) fault.remove();
  }

  store(place, text) {
    const field = this.field(place);
    field.value = this.untyped;
    this.change(() => this.set(field, completed(field, text)));
  }

  clear() {
    const [rows, columns] = this.selection();
    this.change(() => rows.forEach((r) => columns.forEach((c) => this.set(this.field([r, c]), ""))));
  }

  copied(rows, columns) {
    const count = this.filled().length;
    return rows.filter((r) => r < count || rows.length === 1).map((r) => columns.map((c) => this.field([r, c]).value));
  }

  put(pasted) {
    const left = this.selection()[1][0];
    const headed = pasted.length > 1 && pasted[0].every((text, m) => plain(text) === plain(this.headings[left + m]?.textContent ?? ""));
    const block = headed ? pasted.slice(1) : pasted;
    for (const [n, cells] of pasted.entries()) {
      const text = cells.slice(this.width - left).find(Boolean);
      if (text) return this.say(fill(this.notice.dataset.outside, { text, line: n + 1 }));
    }
    const [starts, lefts] = this.corners(block);
    const tops = starts.length > 1 ? starts.filter((r) => r < this.filled().length) : starts;
    if (this.closed && tops.at(-1) + block.length > this.height) return this.say(this.notice.dataset.below);
    const struck = tops.some((r) => block.some((_, n) => this.body.rows[r + n]?.classList.contains("removed")));
    if (struck) return this.say(this.notice.dataset.struck); // what is pasted there would go with the row
    this.change(() => tops.forEach((r) => block.forEach((cells, n) => {
      if (r + n >= this.height) this.body.append(this.newRow());
      const fields = this.fields(this.body.rows[r + n]);
      for (const c of lefts) cells.slice(0, this.width - c).forEach((text, m) => this.set(fields[c + m], text));
    })));
    this.go(this.at, this.reach);
  }

  can(command) {
    const count = this.chosen().length;
    return Boolean({ add: true, tick: true, undo: this.past.length, redo: this.future.length, remove: count, fill: count && this.entered }[command]);
  }

  run(command) {
    this.commit();
    if (!this.can(command)) return;
    const rows = this.chosen();
    if (command === "add") this.at = this.reach = [this.height - 1, 0];
    else if (command === "undo") this.travel(this.past, this.future);
    else if (command === "redo") this.travel(this.future, this.past);
    else if (command === "fill") {
      const text = this.field(this.at).value;
      this.change(() => rows.forEach((row) => this.set(this.fields(row)[this.at[1]], text)));
    } else if (command === "tick") {
      const on = !this.tickOf(this.body.rows[this.at[0]]).checked;
      for (const r of this.selection()[0]) this.tickOf(this.body.rows[r]).checked = on;
    } else if (command === "remove") {
      for (const tick of [this.all, ...rows.map((row) => this.tickOf(row))]) tick.checked = false;
      this.reach = this.at;
      this.change(() => this.remove(rows));
    }
    this.go(this.at, this.reach);
  }

  remove(rows) { for (const row of rows) row.remove(); }
}
