// The text in the cells of a code table, and its history. What the text means is for the server.

import { fill } from "../grid/cells.js";

export class Table {
  constructor(layout) {
    Object.assign(this, layout);
    this.last = layout.columns.length - 1; // the values
    this.past = [];
    this.future = [];
    this.lines = layout.sheet.lines.map((_, saved) => ({ ...this.blank(), saved }));
    this.take(layout.sheet);
    this.show(layout.findings);
    this.pad();
  }

  // The findings of the table as it was saved. Each follows its line, wherever that is now.
  show(findings) {
    for (const { lines } of [this, ...this.past, ...this.future]) {
      for (const line of lines) line.findings = findings.filter((each) => each.line === line.saved);
    }
  }

  blank() {
    const cells = Array(this.last).fill("");
    return { cells, typed: [], keep: [], means: "", leads_to: [], faults: [], remarks: [], findings: [], shown: null };
  }

  get end() { return this.lines.length - 2; } // just past the rows

  kind(r) { return r === 0 ? "telegram" : r < this.end ? "row" : r === this.end ? "error" : "default"; }

  name(r) { return this.titles[this.kind(r)] ?? fill(this.texts.row, { number: r }); }

  isBlank(line) { return !line.typed.length && !line.cells.some(Boolean) && !line.means && !line.leads_to.length; }

  own(r, c) { return (c === this.last ? this.lines[r].typed.at(-1) : this.lines[r].cells[c]) ?? ""; }

  // A cell that holds what it should not stays open until it is cleared.
  isOpen(r, c) { return this.open[this.kind(r)].includes(c) || this.own(r, c) !== ""; }

  isHidden(r) {
    const { open, lines } = this;
    return !open[this.kind(r)].length && this.isBlank(lines[r]) && !lines[r].findings.length;
  }

  text(r, c) {
    if (c === 0) return this.titles[this.kind(r)] ?? this.own(r, c);
    return this.own(r, c) || (c === this.last ? this.lines[r].shown?.values ?? "" : "");
  }

  hint(r, c) { return this.lines[r].shown?.hints[c] ?? ""; }

  copied(r, c) { return c === this.last && r >= this.end ? "" : this.text(r, c) || this.hint(r, c); }

  posted() {
    return JSON.stringify(this.lines.map(({ cells, typed, keep, means, leads_to }) => ({ cells, typed, keep, means, leads_to })));
  }

  copy() { return Object.assign(Object.create(this), { lines: structuredClone(this.lines) }); }

  // What was typed, without what the server makes of it.
  kept() { return this.lines.map(({ cells, typed, keep, means, leads_to, remarks, saved }) => ({ cells, typed, keep, means, leads_to, remarks, saved })); }

  restore(kept, findings) {
    if (kept.some((line) => line.cells.length !== this.last)) throw new Error("other columns");
    this.lines = kept.map((line) => ({ ...this.blank(), ...line }));
    this.show(findings);
    this.pad();
  }

  // The server's answer to exactly what `posted` gives now.
  take(answer) {
    this.open = answer.open;
    this.balises = answer.balises;
    answer.lines.forEach((line, r) => {
      Object.assign(this.lines[r], line, { remarks: [...this.lines[r].remarks, ...line.remarks] });
    });
  }

  pad() {
    if (this.end === 1 || !this.isBlank(this.lines[this.end - 1])) this.lines.splice(this.end, 0, this.blank());
  }

  // One step of undo. False if nothing changed.
  change(action, place) {
    const [before, posted] = [structuredClone(this.lines), this.posted()];
    action();
    this.pad();
    if (this.posted() === posted) {
      this.lines = before;
      return false;
    }
    this.past.push({ lines: before, place });
    this.future = [];
    return true;
  }

  // Undo or redo. Gives the place of the change.
  travel(from, to) {
    const step = from.pop();
    if (step) {
      to.push({ lines: this.lines, place: step.place });
      this.lines = step.lines;
    }
    return step?.place;
  }

  set(r, c, text) {
    const line = this.lines[r];
    if (c === this.last) {
      const refused = line.faults.some((fault) => fault.columns.includes(c));
      const waiting = refused || !text ? [] : line.typed;
      Object.assign(line, { typed: text ? [...waiting, text] : [], keep: [], remarks: [], faults: [] });
      return;
    }
    if (line.cells[c] === text) return;
    line.cells[c] = text;
    if (!this.triple(c)) return;
    if (line.typed.length) line.keep.push(c);
    line.remarks = [];
    // No meaning may stand beside words that it was not worked out from.
    for (const each of r === 0 ? this.lines : [line]) each.shown &&= { ...each.shown, values: "", badges: [] };
  }

  triple(c) { return Object.values(this.words).find((columns) => columns.includes(c)); }

  // One cell, as typed. A whole pattern or telegram in its first cell goes on into the next ones.
  type(r, c, text) {
    const triple = this.triple(c);
    const words = text.split(/\s*[,;]\s*|\s+/);
    if (c === this.pattern[0] && text.length === this.pattern.length) {
      this.pattern.forEach((column, n) => this.set(r, column, text[n]));
    } else if (c === triple?.[0] && words.length === 3) {
      triple.forEach((column, n) => this.set(r, column, words[n]));
    } else {
      if (triple && text && r >= this.end && !triple.some((column) => this.own(r, column))) {
        for (const column of triple) this.set(r, column, this.hint(r, column));
      }
      this.set(r, c, text);
    }
  }

  // The line of each line of a block. One that begins with the title of a line goes there.
  aim(block, r, c) {
    const lines = { telegram: this.lines[0], error: this.lines.at(-2), default: this.lines.at(-1) };
    const ahead = r < this.end ? this.lines.slice(r, this.end) : this.lines.slice(r);
    return block.map((cells) => {
      const titled = c === 0 && Object.keys(lines).find((kind) => this.titles[kind] === cells[0]);
      if (titled && lines[titled] === ahead[0]) return ahead.shift();
      return titled ? lines[titled] : ahead.shift() ?? (r < this.end ? this.blank() : null);
    });
  }

  // The cells of a block that would fall outside the table, by name.
  outside(block, r, c) {
    return this.aim(block, r, c).flatMap((line, n, all) => {
      const title = this.titles[this.kind(this.lines.indexOf(line))];
      const own = line && this.lines.includes(line) ? title : undefined;
      return block[n].flatMap((text, m) => {
        const fits = line && all.indexOf(line) === n && c + m <= this.last && (c + m > 0 || !own || own === text);
        return fits || !text ? [] : [fill(this.texts.pasted, { text, line: n + 1, column: m + 1 })];
      });
    });
  }

  paste(block, r, c) {
    this.aim(block, r, c).forEach((line, n) => {
      if (!line) return;
      if (!this.lines.includes(line)) this.lines.splice(this.end, 0, line);
      const at = this.lines.indexOf(line);
      const cells = block[n].slice(0, this.last + 1 - c);
      cells.forEach((text, m) => (c + m > 0 || this.kind(at) === "row") && this.set(at, c + m, text));
      if (line.typed.length) line.keep = cells.map((_, m) => c + m).filter((column) => this.triple(column));
    });
  }
}
