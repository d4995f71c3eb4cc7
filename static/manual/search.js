// Finds the passages that hold every typed word. It matches parts of words, since Swedish joins
// them (kodtabell) and rule ids are full of marks (0630/7.3.1:border).
(() => {
  const MOST = 30;
  const here = document.currentScript.src;
  const query = document.getElementById("query");
  const found = document.getElementById("found");
  let index;

  function element(tag, properties, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  function score(passage, words) {
    const [heading, page, text] = [passage.heading, passage.page, passage.text].map((each) => each.toLowerCase());
    const scores = words.map((word) =>
      10 * heading.includes(word) + 2 * page.includes(word) + Math.min(text.split(word).length - 1, 4));
    return scores.includes(0) ? 0 : scores.reduce((sum, each) => sum + each, 8 * text.includes(words.join(" ")));
  }

  function result(passage, word) {
    const { text, page, heading } = passage;
    const at = text.toLowerCase().indexOf(word);
    const end = at + word.length;
    const excerpt = at < 0 ? [text.slice(0, 200)] : [
      at > 60 ? "…" : "", text.slice(Math.max(0, at - 60), at), element("mark", {}, text.slice(at, end)), text.slice(end, end + 160)];
    const link = element("a", { href: new URL(`../${passage.url}`, here) }, page === heading ? page : `${page} › ${heading}`);
    return element("li", {}, link, element("p", {}, ...excerpt, "…"));
  }

  function show() {
    const words = query.value.toLowerCase().split(/\s+/).filter(Boolean);
    found.hidden = !words.length;
    document.querySelector("article").hidden = !found.hidden;
    if (found.hidden || !window.manualPassages) return;
    const hits = window.manualPassages.map((each) => [score(each, words), each]).filter(([points]) => points);
    hits.sort((a, b) => b[0] - a[0]);
    found.querySelector("p").textContent = `Passages found: ${hits.length}.${hits.length > MOST ? ` These are the best ${MOST}.` : ""}`;
    found.querySelector("ol").replaceChildren(...hits.slice(0, MOST).map(([, each]) => result(each, words[0])));
  }

  query.addEventListener("input", () => {
    index ??= document.head.appendChild(element("script", { src: new URL("passages.js", here), onload: show }));
    show();
  });
  // A link within this page loads nothing, so the page must be shown again before it is followed.
  document.addEventListener("click", (event) => {
    if (!event.target.closest("a") || event.ctrlKey || event.metaKey) return;
    query.value = "";
    show();
  });
})();
