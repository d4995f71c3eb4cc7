// The table under the code table: what each row stands for and leads to. Both travel with the row.
import { fill } from "../grid/cells.js";

const KEYS = ["means", "leads_to"];
const textOf = (line, key) => (key === "means" ? line.means : line.leads_to.join("; "));
const valueOf = (text, key) => (key === "means" ? text.trim() : text.split(";").map((each) => each.trim()).filter(Boolean));

export class Meanings {
  // `change` makes one step of undo in the code table.
  constructor(element, table, change) {
    Object.assign(this, { element, table, change, body: element.querySelector("tbody") });
    element.addEventListener("change", () => this.commit());
  }

  // The line, key and value of each field that the table does not hold yet.
  typed() {
    const fields = [...this.body.querySelectorAll("input")].filter((field) => field.value !== field.dataset.drawn);
    return fields.map(({ dataset: { line, key }, value }) => [Number(line), key, valueOf(value, key)]);
  }

  commit() {
    for (const field of this.body.querySelectorAll("input")) {
      if (field.value === field.dataset.drawn) continue;
      const [r, key, text] = [Number(field.dataset.line), field.dataset.key, field.value];
      field.dataset.drawn = text;
      this.change(() => { this.table.lines[r][key] = valueOf(text, key); });
    }
  }

  // `read` is the server's reading of each row that is not blank, or empty while it is awaited.
  draw(read) {
    const { body, table } = this;
    const rows = table.lines.flatMap((line, r) => (table.kind(r) === "row" && !table.isBlank(line) ? [r] : []));
    while (body.rows.length > rows.length) body.deleteRow(-1);
    while (body.rows.length < rows.length) body.append(this.element.querySelector("template").content.cloneNode(true));
    this.element.hidden = !rows.length;
    rows.forEach((r, n) => {
      const line = table.lines[r];
      body.rows[n].cells[0].textContent = line.cells[0] || table.name(r);
      body.rows[n].querySelectorAll("input").forEach((field, c) => {
        const key = KEYS[c];
        const typing = field === document.activeElement && field.value !== field.dataset.drawn;
        Object.assign(field.dataset, { line: r, key });
        field.ariaLabel = fill(table.texts[key], { row: table.name(r) });
        field.placeholder = read[n]?.[key] ?? "";
        if (!typing) field.value = field.dataset.drawn = textOf(line, key);
      });
    });
  }
}
