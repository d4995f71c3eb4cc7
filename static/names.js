// Fills a long list of names when a field that offers it first gets the focus.

async function fill(field) {
  const list = field?.list;
  const url = list?.dataset.names;
  if (!url) return;
  delete list.dataset.names;
  try {
    const { names } = await (await fetch(url)).json();
    const options = document.createDocumentFragment();
    for (const name of names) options.append(new Option("", name));
    list.replaceChildren(options);
  } catch {
    list.dataset.names = url;
  }
}

document.addEventListener("focusin", (event) => fill(event.target));
fill(document.activeElement);
