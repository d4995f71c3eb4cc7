// Keeps what is typed in a form, in this tab and for this user, until the server has taken it.
import { RECEIPT, restore, same, stateOf, typedText } from "./form-state.js";
import { anotherUser, cookie, loggedOut, page } from "./session.js";

const ANY_USER = "unsaved ";
const OWN = `${ANY_USER}${page.user} `;
const SENT = `sent ${page.user}`;
const FORMS = "main form[method=post]:not([data-unkept])";
const STEERING = 1000; // ms from a click to the leaving that it causes

/** By form: its key in the storage, its state as the server sent it, and whether it was touched. */
const watched = new Map();
/** The keys of the forms that led to this page, if it is a preview or a refusal. */
let earlier = [];

// A browser may forbid the storage. Typing then says that nothing is kept.
function storage(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

const keys = (prefix) => storage(Object.keys)?.filter((key) => key.startsWith(prefix)) ?? [];
const read = (key) => storage((kept) => JSON.parse(kept.getItem(key)));
const forget = (key) => storage((kept) => kept.removeItem(key));
const write = (key, entry) => storage((kept) => kept.setItem(key, JSON.stringify(entry)) ?? true);

// `field` only says where the focus goes.
function address(text) {
  const url = new URL(text || location.href, location.href);
  url.searchParams.delete("field");
  return url.pathname + url.search;
}

const keyAt = (action, number) => `${OWN}${location.pathname} ${action} ${number}`;

/** For a page that fetches its forms: whether the one that posts to `action` has something kept. */
export const hasUnsaved = (action) => !anotherUser() && !loggedOut() && read(keyAt(address(action), 0)) !== null;

// data-subject tells apart forms that take turns in one place, each for its own object.
function keyOf(form) {
  const action = (each) => address(each.getAttribute("action"));
  const alike = [...document.querySelectorAll(FORMS)].filter((each) => action(each) === action(form));
  return keyAt(action(form), form.dataset.subject ?? alike.indexOf(form));
}

const refusing = () => document.querySelector("main [role=alert], main .errorlist li") !== null;
const element = (name, properties) => Object.assign(document.createElement(name), properties);
const button = (text, press) => element("button", { type: "button", textContent: text, onclick: press });

function notify(place, style, text, ...more) {
  const notice = element("div", { className: `notice unsaved ${style}`, ariaLive: "polite" });
  notice.append(element("span", { textContent: text }), ...more);
  place.prepend(notice);
  return notice;
}

function keep(form) {
  const watch = watched.get(form);
  if (!watch?.touched || !form.isConnected || anotherUser()) return;
  const { key, start, late } = watch;
  const state = stateOf(form);
  if (!watch.unsaved && same(state, start)) return forget(key);
  if (write(key, { address: address(), late, start, state, text: typedText(form, start) })) return;
  forget(key); // an older state must not come back in its place
  watch.warned ??= notify(form, "warning", page.unkept);
}

function drop(form) {
  const watch = watched.get(form);
  if (!watch) return;
  watch.touched = false;
  forget(watch.key);
}

function loadAfresh(form) {
  form.dispatchEvent(new Event("saved", { bubbles: true })); // so that leaving asks nothing
  const url = new URL(location.href);
  url.hash = "";
  location.replace(url);
}

function putBack(form, entry, outdated) {
  const watch = watched.get(form);
  try {
    restore(form, entry.state, outdated);
  } catch {
    watched.delete(form);
    form.inert = true;
    loadAfresh(form);
    return setAside(watch.key, entry);
  }
  Object.assign(watch, { touched: true, unsaved: true, start: entry.start });
  form.dispatchEvent(new Event("restored", { bubbles: true }));
  notify(form, "warning", outdated ? page.outdated : page.restored, button(page.discard, () => loadAfresh(form)));
}

// It stays until it is discarded, whatever is typed in the form meanwhile.
function setAside(key, entry) {
  forget(key);
  const aside = `${OWN}aside ${Date.now()} ${key}`;
  write(aside, { ...entry, late: false });
  return aside;
}

function showText(key, entry, text, ...more) {
  const discard = button(page.discard, () => { forget(key); notice.remove(); });
  const notice = notify(document.querySelector("main"), "warning", text, ...more, discard, element("pre", { textContent: entry.text }));
  return notice;
}

const versionOf = (state) => state.hidden.find(([name]) => name === "version")?.[1];
const typed = (state) => ({ ...state, hidden: state.hidden.filter(([name]) => name !== "version") });

function offer(form, entry) {
  const { key, start } = watched.get(form);
  const versioned = versionOf(start) !== undefined;
  const outdated = versioned ? versionOf(start) !== versionOf(entry.state) : !same(start, entry.start);
  if (outdated && same(typed(start), typed(entry.state))) return forget(key); // it was saved after all
  if (versioned || !outdated) return putBack(form, entry, outdated);
  // Here the server would not notice that a save undoes someone's change, so the user chooses.
  const aside = setAside(key, entry);
  const notice = showText(aside, entry, page.overtaken, button(page.putBack, () => {
    forget(aside);
    notice.remove();
    putBack(form, entry, false);
    keep(form);
  }));
}

function watchForm(form, late) {
  form.setAttribute("autocomplete", "off"); // the browser would bring back some fields, but not all
  watched.set(form, { key: keyOf(form), start: stateOf(form), late });
}

// The server's receipt tells that it has taken the form that was sent, or answers it with this page.
// True if the page is such an answer, and what was typed is still unsaved.
function settle() {
  const [receipt, outcome] = cookie("balisverk_receipt")?.split(".") ?? [];
  const sent = read(SENT);
  if (!sent || sent.receipt !== receipt) return false;
  forget(SENT);
  const entry = read(sent.key);
  if (outcome === "refused") return false; // the page that follows shows nothing of what was typed
  if (outcome === "taken" || !(refusing() || sent.guarded)) {
    for (const key of [sent.key, ...sent.earlier]) forget(key);
    return false;
  }
  earlier = [sent.key, ...sent.earlier];
  const place = (key) => key.slice(OWN.length).replace(/^\S+/, "");
  for (const [form, watch] of watched) {
    if (place(watch.key) !== place(sent.key)) continue;
    Object.assign(watch, { touched: true, unsaved: true, start: entry?.start ?? watch.start });
    keep(form);
  }
  return true;
}

function begin() {
  if (anotherUser()) return;
  for (const key of keys(ANY_USER)) if (!key.startsWith(OWN)) forget(key);
  for (const form of document.querySelectorAll(FORMS)) watchForm(form, false);
  new MutationObserver(watchLateForms).observe(document.querySelector("main"), { childList: true, subtree: true });
  if (loggedOut()) return;
  const answered = settle();
  const places = new Set([...watched.values()].map((watch) => watch.key));
  for (const key of answered ? [] : keys(OWN)) {
    const entry = read(key);
    if (entry?.address === address() && !entry.late && !places.has(key)) showText(key, entry, page.homeless);
  }
  for (const [form, { key, touched }] of watched) if (!touched && read(key)) offer(form, read(key));
}

function watchLateForms() {
  for (const form of document.querySelectorAll(FORMS)) {
    if (watched.has(form) || form.inert) continue;
    watchForm(form, true);
    const watch = watched.get(form);
    const entry = read(watch.key);
    if (form.querySelector("[role=alert]")) Object.assign(watch, { touched: true, unsaved: true, start: entry?.start ?? watch.start });
    else if (entry) offer(form, entry);
  }
}

function touch({ target }) {
  const form = target.form ?? target.closest("form");
  if (!watched.has(form)) return;
  watched.get(form).touched = true;
  setTimeout(keep, 0, form); // after the page's own scripts
}

document.addEventListener("DOMContentLoaded", begin);
document.addEventListener("input", touch);
document.addEventListener("change", touch);
document.addEventListener("reset", ({ target }) => drop(target));
document.addEventListener("saved", ({ target }) => {
  const form = target.closest("form");
  drop(form);
  if (watched.has(form)) Object.assign(watched.get(form), { start: stateOf(form), unsaved: false });
  form?.querySelector(".unsaved")?.remove();
});
document.addEventListener("click", ({ target }) => drop(target.closest("[data-cancel]")?.closest("form")), { capture: true });

addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || !watched.has(form)) return;
  const receipt = crypto.getRandomValues(new Uint32Array(2)).join("");
  (form.elements[RECEIPT] ?? form.appendChild(element("input", { type: "hidden", name: RECEIPT }))).value = receipt;
  const { key } = watched.get(form);
  // Another form of an answering page settles only itself, unless it confirms a preview.
  const follows = !refusing() || watched.get(form).unsaved;
  write(SENT, { receipt, key, guarded: form.matches("[data-guard]"), earlier: follows ? earlier : [] });
  keep(form);
});

// What is kept ends with the tab, so closing it asks first. A link or a button of the page does not.
let steeredAt = -Infinity;
const steered = () => { steeredAt = performance.now(); };
addEventListener("click", ({ target }) => target.closest("a[href]") && steered());
addEventListener("submit", (event) => event.defaultPrevented || steered());
addEventListener("beforeunload", (event) => {
  const holding = [...watched].some(([form, { key }]) => form.isConnected && read(key));
  if (holding && performance.now() - steeredAt > STEERING) event.preventDefault();
});

addEventListener("pagehide", () => watched.forEach((_, form) => keep(form)));
// A page that the browser held in memory may have been saved, or typed in again, since.
addEventListener("pageshow", ({ persisted }) => {
  const behind = ([form, { key, touched }]) => (touched ? !same(read(key)?.state, stateOf(form)) : read(key));
  if (!persisted || anotherUser() || ![...watched].some(behind)) return;
  const [[form]] = watched;
  watched.clear();
  loadAfresh(form);
});
