// Keeps an open page working when its login runs out, is renewed, or the server is out of reach.
// apps/site/unsaved_forms.py is the server's side of it.

const PATIENCE = 20000; // ms
const AGAIN = 3000; // ms between two tries while something is wrong

/** What templates/unsaved/texts.html tells: the page's user, two addresses, and the texts. */
export const page = document.getElementById("page-session").dataset;

export const cookie = (name) => document.cookie.match(`(?:^|; )${name}=([^;]*)`)?.[1];

const lastUser = () => cookie("balisverk_user") ?? page.user;
export const loggedOut = () => lastUser() === "nobody";
export const anotherUser = () => !loggedOut() && lastUser() !== page.user;

// Each login gives a new token, which only the page's own user may take over.
function renewTokens() {
  const token = !anotherUser() && cookie("csrftoken");
  if (token) for (const field of document.getElementsByName("csrfmiddlewaretoken")) field.value = token;
  return token;
}

let trouble = null; // "offline", "expired" or "stranger"
let reachedAt = -Infinity;
let timer;

function show(state) {
  if (state === trouble) return;
  trouble = state;
  document.getElementById("session-trouble")?.remove();
  document.querySelector(".frame").hidden = state === "stranger";
  if (!state) return;
  const notice = Object.assign(document.createElement("p"), { id: "session-trouble", className: "notice error", role: "alert" });
  notice.append(page[state], " ");
  if (state === "expired") notice.append(Object.assign(document.createElement("a"), { href: page.login, target: "_blank", textContent: page.logIn }));
  document.querySelector(".frame").before(notice);
}

/** Asks the server how things stand and says what is wrong. "reconnected" tells when it no longer is. */
async function probe() {
  const response = await fetch(page.probe, { cache: "no-store", signal: AbortSignal.timeout(PATIENCE) }).catch(() => null);
  const before = trouble;
  show(anotherUser() ? "stranger" : response?.ok ? null : response?.status === 401 ? "expired" : "offline");
  if (trouble !== "offline") reachedAt = performance.now();
  clearTimeout(timer);
  if (trouble) timer = setTimeout(probe, AGAIN);
  else if (before) document.dispatchEvent(new Event("reconnected"));
}

/** A request in the background. It throws unless the server took it from the page's own user. */
export async function request(url, options = {}) {
  try {
    if (anotherUser()) throw new Error(page.stranger);
    const response = await fetch(url, { redirect: "error", ...options });
    if ([401, 403].includes(response.status)) throw new Error(response.statusText);
    if (trouble) probe();
    return response;
  } catch (error) {
    await probe();
    throw error;
  }
}

/** As `request`, with a form's fields and the token that holds now. */
export function post(url, fields, options = {}) {
  const body = fields instanceof FormData ? fields : new URLSearchParams(fields);
  const token = renewTokens();
  if (token) body.set("csrfmiddlewaretoken", token);
  return request(url, { method: "POST", body, ...options });
}

addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  renewTokens();
  // A computer without a network may still have its own server, so that is asked first.
  const doubtful = trouble === "offline" || (!navigator.onLine && performance.now() - reachedAt > AGAIN);
  if (form.getAttribute("method") !== "post" || !(doubtful || anotherUser())) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  await probe();
  if (!trouble || trouble === "expired") form.requestSubmit(submitter);
}, { capture: true });

document.addEventListener("htmx:configRequest", (event) => {
  const { headers, parameters } = event.detail;
  if (anotherUser()) return event.preventDefault();
  const token = renewTokens();
  if (!token) return;
  headers["X-CSRFToken"] = token;
  if (parameters.csrfmiddlewaretoken) parameters.csrfmiddlewaretoken = token;
});
document.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => [401, 403].includes(xhr?.status) && probe());
document.addEventListener("htmx:sendError", probe);

function lookAgain() {
  if (anotherUser()) show("stranger");
  if (trouble) probe();
}

for (const name of ["focus", "pageshow", "online"]) addEventListener(name, lookAgain);
addEventListener("offline", () => { reachedAt = -Infinity; });
document.addEventListener("visibilitychange", lookAgain);
window.cookieStore?.addEventListener("change", lookAgain);
lookAgain();
