// Fills in a page that was sent before its draft was checked, and leaves what is typed alone.
// Each element with data-checked gives way to its namesake in the checked page.
"use strict";

document.addEventListener("DOMContentLoaded", async () => {
  const PAUSE = 700; // ms
  const notice = document.getElementById("checking");
  const versionOf = (page) => page.querySelector("[data-guard] [name=version]")?.value;

  function say(state) {
    for (const each of notice.querySelectorAll("[data-state]")) each.hidden = each.dataset.state !== state;
  }

  async function checkedPage() {
    for (;;) {
      const response = await fetch(location.href, { headers: { "Await-Check": "1" }, cache: "no-store", redirect: "error" });
      if (!response.ok) throw new Error(response.statusText);
      const page = new DOMParser().parseFromString(await response.text(), "text/html");
      if (!page.getElementById("checking")) return page;
      await new Promise((go) => setTimeout(go, PAUSE));
    }
  }

  const page = await checkedPage().catch(() => null);
  if (!page) return say("failed");
  if (versionOf(page) !== versionOf(document)) return say("changed");
  const parts = new Map([...page.querySelectorAll("[data-checked]")].map((each) => [each.dataset.checked, each]));
  for (const place of document.querySelectorAll("[data-checked]")) {
    const part = parts.get(place.dataset.checked);
    if (!part) continue;
    place.replaceWith(part);
    htmx.process(part);
  }
  // No finding is lost for want of a place, as when its row has just been removed.
  notice.replaceWith(...page.querySelectorAll("main .finding"));
  document.dispatchEvent(new CustomEvent("checked", { detail: page }));
  if (location.hash && !scrollY) document.getElementById(location.hash.slice(1))?.scrollIntoView();
});
