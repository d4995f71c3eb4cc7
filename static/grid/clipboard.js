// Blocks of cells as Excel puts them on the clipboard: tabs, line ends, and quotes where needed.

const CELL = /"((?:[^"]|"")*)"(?=[\t\n]|$)|[^\t\n]*/y;

export function parseBlock(clip) {
  const text = clip.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const block = [[]];
  for (let at = 0; at <= text.length; at = CELL.lastIndex + 1) {
    CELL.lastIndex = at;
    const [whole, quoted] = CELL.exec(text);
    block.at(-1).push((quoted?.replaceAll('""', '"') ?? whole).trim());
    if (text[CELL.lastIndex] === "\n") block.push([]);
  }
  return block;
}

// A space before a sign keeps a spreadsheet from running the text as a formula.
export function blockText(block) {
  const inert = (text) => (/^[=+\-@]/.test(text) ? ` ${text}` : text);
  const quote = (text) => (/["\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return block.map((cells) => cells.map(inert).map(quote).join("\t")).join("\n");
}
