// The line plan. The server lays out each window; this script tells it which one is wanted.
"use strict";

(() => {
  const root = document.querySelector(".line-plan");
  const [drawing, panel, problem, lines, search, names, summary, inView, routes, schematic] = [
    ".drawing", "aside", ".problem", "select", "[type=search]", "datalist", "[data-summary]",
    "[data-in-view]", "[data-route]", "[data-schematic]",
  ].map((selector) => root.querySelector(selector));
  const FINEST = 50;
  const remembered = new URLSearchParams(location.hash.slice(1));

  // `start` is the position at the left edge, and `scale` the millimetres to a pixel.
  // Without them the whole line is shown.
  const wanted = {
    line: remembered.get("line") ?? "",
    selected: remembered.get("selected") ?? "",
    route: remembered.get("route") ?? "",
    // An address with a window but no spacing has its window in true distances.
    spacing: remembered.get("spacing") === "true" || (remembered.has("start") && !remembered.has("spacing")) ? "true" : "schematic",
    start: null,
    scale: null,
  };
  const [start, scale] = ["start", "scale"].map((key) => parseFloat(remembered.get(key)));
  if (Math.abs(start) < 1e13 && scale >= FINEST && scale < 1e13) Object.assign(wanted, { start, scale });
  let shown = null;
  let edits = 0;
  let busy = false;
  let outdated = false;
  const moves = [];

  const query = (values) =>
    new URLSearchParams(Object.entries(values).filter(([, value]) => value !== null && value !== ""));
  const size = () => ({
    width: Math.min(8000, Math.max(200, drawing.clientWidth)),
    height: Math.min(8000, Math.max(0, drawing.clientHeight - 1)),
  });

  async function get(values) {
    const response = await fetch(`${root.dataset.source}?${query(values)}`);
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }

  function tell(text) {
    problem.textContent = text;
    problem.hidden = !text;
  }

  // One request at a time; whatever is wanted meanwhile goes into the next.
  async function redraw(move) {
    if (move) moves.push(move);
    else edits++;
    slide();
    if (busy) return;
    busy = true;
    root.setAttribute("aria-busy", "true");
    try {
      let asked;
      do {
        asked = edits;
        const step = moves.shift();
        const known = outdated ? "" : shown?.selected ?? "";
        outdated = false;
        const answer = await get({ ...wanted, ...size(), ...step, shown: known });
        if (asked === edits && answer.svg) wanted.route = answer.route;
        if (step && answer.svg) Object.assign(wanted, { line: answer.line, selected: answer.selected });
        if (answer.svg && (asked === edits || answer.moved)) adopt(answer);
        show(answer, step);
      } while (asked !== edits || moves.length);
    } catch {
      moves.length = 0;
      tell(root.dataset.failed);
    }
    busy = false;
    root.setAttribute("aria-busy", "false");
  }

  function adopt(answer) {
    Object.assign(wanted, { line: answer.line, selected: answer.selected });
    if (wanted.scale !== null || answer.moved) Object.assign(wanted, { start: answer.start, scale: answer.scale });
    for (const link of root.querySelectorAll("[data-file]")) {
      link.search = query({ part: link.dataset.file, spacing: wanted.spacing });
    }
    inView.search = query({ part: "pdf", ...wanted, selected: "", width: size().width });
  }

  function show(answer, moved) {
    const newlySelected = answer.selected !== shown?.selected;
    shown = answer.svg ? answer : null;
    drawing.innerHTML = answer.svg;
    summary.innerHTML = answer.summary;
    if (answer.panel) {
      panel.innerHTML = answer.panel;
      panel.scrollTop = 0;
    }
    panel.hidden = !answer.selected && !moves.length;
    if (moved || problem.textContent === root.dataset.failed) tell(answer.problem);
    if ([...lines.options].map((option) => option.value).join() !== answer.lines.map(([name]) => name).join()) {
      lines.replaceChildren(...answer.lines.map(([name, title]) => new Option(title, name)));
    }
    lines.value = wanted.line;
    lines.hidden = answer.lines.length < 2;
    offer([...new Set([wanted.route, ...(answer.routes ?? [])])].filter(Boolean).sort());
    const y = answer.selected_y - drawing.scrollTop;
    if (newlySelected && answer.selected_y && (y < 50 || y > drawing.clientHeight - 80)) {
      drawing.scrollTop = answer.selected_y - drawing.clientHeight / 2;
    }
    slide();
    pinAxis();
    remember();
  }

  function offer(found) {
    const [none, ...offered] = routes.options;
    if (offered.map((option) => option.value).join("\n") !== found.join("\n")) {
      routes.replaceChildren(none, ...found.map((name) => new Option(name, name)));
    }
    routes.value = wanted.route;
    routes.hidden = !found.length;
  }

  // Browsers limit how often the address may change.
  let remembering;
  function remember() {
    clearTimeout(remembering);
    remembering = setTimeout(() => history.replaceState(null, "", `#${query(wanted)}`), 200);
  }

  // Until the new window arrives, the old one follows the hand.
  function slide() {
    const svg = drawing.querySelector("svg");
    if (!svg || wanted.scale === null || Math.abs(wanted.scale / shown.scale - 1) > 1e-9) return;
    svg.style.transform = `translateX(${(shown.start - wanted.start) / shown.scale}px)`;
  }

  function pinAxis() {
    drawing.querySelector(".axis")?.setAttribute("transform", `translate(0 ${drawing.scrollTop})`);
  }

  function look(change) {
    if (!shown) return;
    Object.assign(wanted, change(wanted.start ?? shown.start, wanted.scale ?? shown.scale));
    tell("");
    redraw();
  }

  function zoom(factor, x = size().width / 2) {
    look((start, scale) => {
      const next = Math.max(FINEST, scale / factor);
      if (factor < 1 && next >= shown.whole) return { start: null, scale: null };
      return { start: start + x * (scale - next), scale: next };
    });
  }

  const pan = (pixels) => look((start, scale) => ({ start: start + pixels * scale, scale }));

  // The panel opens first, so that the window is laid out for the room that is left.
  function select(move) {
    panel.hidden = false;
    redraw(move);
  }

  const actions = {
    in: () => zoom(2),
    out: () => zoom(0.5),
    left: () => pan(-size().width / 4),
    right: () => pan(size().width / 4),
    whole: () => look(() => ({ start: null, scale: null })),
    next: () => select({ move: "next" }),
    previous: () => select({ move: "previous" }),
    marked: () => select({ move: "marked" }),
    frame: () => wanted.selected && redraw({ move: "frame" }),
    open: () => !panel.hidden && panel.querySelector("[data-open]")?.click(),
    up: () => drawing.scrollBy(0, -80),
    down: () => drawing.scrollBy(0, 80),
    search: () => search.select(),
    route: () => routes.focus(),
    spacing: () => schematic.click(),
    clear: () => {
      drawing.focus();
      redraw({ selected: "" });
    },
  };
  const keys = {
    "+": "in", "=": "in", "-": "out", 0: "whole", home: "whole", arrowleft: "left", arrowright: "right",
    arrowup: "up", arrowdown: "down", n: "next", p: "previous", m: "marked", z: "frame",
    enter: "open", escape: "clear", "/": "search", r: "route", s: "spacing",
  };

  root.addEventListener("click", (event) => actions[event.target.closest("[data-do]")?.dataset.do]?.());
  root.addEventListener("keydown", (event) => {
    const action = keys[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.target.matches("input:not([type=checkbox]), select")) return;
    if (event.target !== drawing && ["open", "up", "down"].includes(action)) return;
    event.preventDefault();
    actions[action]();
  });

  drawing.addEventListener("scroll", pinAxis);
  drawing.addEventListener("wheel", (event) => {
    const unit = event.deltaMode ? 30 : 1;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
      pan((event.deltaX || event.deltaY) * unit);
    } else if (wanted.scale === null && event.deltaY > 0 && !event.ctrlKey) {
      return; // There is no more to zoom out, so the page scrolls.
    } else {
      zoom(2 ** (-event.deltaY * unit / 240), event.clientX - drawing.getBoundingClientRect().left);
    }
    event.preventDefault();
  }, { passive: false });

  // line-plan-editing.js sets `clicked` and `dragged`.
  const viewer = root.viewer = {
    tell,
    kmAt: async (track, x) =>
      (await get({ part: "km", spacing: wanted.spacing, track, start: shown.start + x * shown.scale })).km,
    changed(selected) {
      outdated = true;
      tell("");
      if (selected) select({ move: "reveal", selected });
      else redraw();
    },
  };
  const xOf = (event) => event.clientX - drawing.getBoundingClientRect().left;

  let held = null;
  drawing.addEventListener("pointerdown", (event) => {
    const onScrollbar = event.clientX - drawing.getBoundingClientRect().left > drawing.clientWidth;
    if (event.button || onScrollbar) return;
    held = { x: event.clientX, y: event.clientY, spot: event.target.closest("[data-key]"), dragged: false };
    held.track = document.elementsFromPoint(held.x, held.y).find((each) => each.dataset.track)?.dataset.track;
    const { key, low } = held.spot?.dataset ?? {};
    held.moving = key === wanted.selected && !low && panel.querySelector("[data-move]")?.checkVisibility();
    held.grip = held.moving && xOf(event) - shown.selected_x;
    drawing.setPointerCapture(event.pointerId);
  });
  drawing.addEventListener("pointermove", (event) => {
    if (!held) return;
    const [dx, dy] = [held.x - event.clientX, held.y - event.clientY];
    if (!held.dragged && Math.hypot(dx, dy) < 4) return;
    Object.assign(held, { x: event.clientX, y: event.clientY, dragged: true });
    drawing.classList.add("dragged");
    if (held.moving) return viewer.dragged(xOf(event) - held.grip, false);
    drawing.scrollBy(0, dy);
    if (dx) pan(dx);
  });
  drawing.addEventListener("lostpointercapture", () => {
    held = null;
    drawing.classList.remove("dragged");
  });
  drawing.addEventListener("pointerup", (event) => {
    if (held?.dragged && held.moving) viewer.dragged(xOf(event) - held.grip, true);
    if (!held || held.dragged || viewer.clicked?.(held.track, xOf(event))) return;
    const { key, low, high } = held.spot?.dataset ?? {};
    if (low && shown.scale > FINEST) {
      const width = size().width;
      const scale = Math.max(FINEST, shown.scale / 12, Math.min(shown.scale / 3, (high - low) * 3 / width));
      look(() => ({ start: (Number(low) + Number(high) - scale * width) / 2, scale }));
    } else if (key) {
      select({ move: "reveal", selected: key });
    } else if (wanted.selected) {
      actions.clear();
    }
  });

  lines.addEventListener("change", () => {
    Object.assign(wanted, { line: lines.value, selected: "", start: null, scale: null });
    redraw();
  });

  routes.addEventListener("change", () => {
    Object.assign(wanted, { route: routes.value, selected: "" });
    redraw();
    if (routes.value) redraw({ move: "route" });
  });

  schematic.checked = wanted.spacing === "schematic";
  schematic.addEventListener("change", () => {
    Object.assign(wanted, { spacing: schematic.checked ? "schematic" : "true", start: null, scale: null });
    redraw();
  });

  function find() {
    if (search.value.trim()) select({ move: "find", q: search.value });
  }
  search.form.addEventListener("submit", (event) => {
    event.preventDefault();
    find();
    drawing.focus();
  });
  search.addEventListener("input", async (event) => {
    const text = search.value;
    const picked = !event.inputType || event.inputType === "insertReplacementText";
    if (picked && [...names.options].some((option) => option.value === text)) return find();
    const found = await get({ part: "search", q: text }).catch(() => ({ names: [] }));
    if (text === search.value) names.replaceChildren(...found.names.map((name) => new Option("", name)));
  });

  panel.hidden = !wanted.selected;
  new ResizeObserver(() => redraw()).observe(drawing);
})();
