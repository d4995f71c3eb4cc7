// Draws a Table. Elements are reused, so that the focus and a half-typed cell stay as they are.

function element(tag, className = "", ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

function lineElement(table) {
  const cells = table.columns.map((_, c) => {
    const field = element(c === 0 || c === table.last ? "textarea" : "input");
    Object.assign(field, { rows: 1, autocomplete: "off", spellcheck: false });
    field.dataset.column = c;
    return element("td", "", c === table.last ? element("div", "", field, element("span", "badges")) : field);
  });
  const notes = element("td");
  notes.colSpan = cells.length + 1;
  return element("tbody", "", element("tr", "", element("th"), ...cells), element("tr", "notes", notes));
}

function place(table, columns) {
  const names = columns.map((c) => table.columns[c]);
  return columns.length > 3 ? "" : `${names.join(" ")}: `;
}

function notesOf(table, line) {
  const note = (style, title, text, ...rest) =>
    element("p", `finding ${style}`, element("b", "", title), ` ${text} `, ...rest);
  return [
    ...line.faults.map((each) =>
      note(each.unfinished ? "error unfinished" : "error", table.texts.error, place(table, each.columns) + each.text)),
    ...line.remarks.map((text) => note("", table.texts.note, text)),
    ...line.findings.map((each) =>
      note(`saved ${each.severity}`, each.title, each.text, Object.assign(element("a", "mono", each.rule), { href: each.help, target: "manual" }))),
  ];
}

export function fit(field) {
  if (field.tagName !== "TEXTAREA") return;
  field.style.height = "0";
  field.style.height = `${field.scrollHeight}px`;
}

function drawCell(table, r, c, field, typing) {
  const line = table.lines[r];
  const about = (note) => note.columns.includes(c);
  const faulty = line.faults.some((fault) => about(fault) && !fault.unfinished);
  const found = line.findings.filter(about).map((finding) => finding.severity);
  const first = c === table.pattern[0] || c === table.last || table.triple(c)?.[0] === c;
  const cell = field.closest("td");
  for (const [name, on] of Object.entries({
    edge: first,
    values: c === table.last,
    closed: !table.isOpen(r, c),
    error: faulty || found.includes("error"),
    warning: !faulty && !found.includes("error") && found.includes("warning"),
  })) cell.classList.toggle(name, on);
  field.ariaLabel = `${table.name(r)}, ${table.columns[c]}`;
  field.ariaInvalid = faulty ? "true" : null;
  field.placeholder = table.hint(r, c);
  if (field === typing) return;
  field.readOnly = !table.isOpen(r, c);
  field.classList.remove("long");
  if (field.value !== table.text(r, c)) {
    field.value = table.text(r, c);
    if (field === document.activeElement) field.select();
  }
}

export function draw(grid, table, typing) {
  const bodies = grid.tBodies;
  while (bodies.length < table.lines.length) grid.insertBefore(lineElement(table), bodies[Math.max(bodies.length - 2, 0)] ?? null);
  while (bodies.length > table.lines.length) bodies[bodies.length - 3].remove();
  for (const caption of grid.querySelectorAll("[data-balise]")) caption.textContent = table.balises[caption.dataset.balise];
  table.lines.forEach((line, r) => {
    const body = bodies[r];
    body.className = `kind-${table.kind(r)}`;
    body.hidden = table.isHidden(r);
    body.querySelector("th").textContent = table.kind(r) === "row" ? r : "";
    body.querySelectorAll("[data-column]").forEach((field, c) => drawCell(table, r, c, field, typing));
    body.querySelector(".values").title = line.shown?.values ? line.shown.meaning : "";
    const badges = line.typed.length ? [] : line.shown?.badges ?? [];
    body.querySelector(".badges").replaceChildren(...badges.map(([text, style]) => element("span", `badge ${style}`, text)));
    const notes = notesOf(table, line);
    body.querySelector(".notes td").replaceChildren(...notes);
    body.querySelector(".notes").hidden = !notes.length;
  });
  const texts = [...grid.querySelectorAll("textarea")];
  const scrolled = scrollY;
  for (const field of texts) field.style.height = "0";
  texts.map((field) => field.scrollHeight).forEach((height, n) => { texts[n].style.height = `${height}px`; });
  if (scrollY !== scrolled) scrollTo(scrollX, scrolled);
}
