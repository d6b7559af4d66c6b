"use strict";
// Every name reaches the page as a text node, never as markup. Lists are shown a batch at a time,
// so the page's size does not depend on the graph's.

const BATCH = 60;

const data = JSON.parse(document.getElementById("graph").textContent);
const nodes = (data.nodes ?? []).map((given, id) => {
  const node = { module: "", site: "", faults: [], notes: [], ...given, id, incoming: [], outgoing: [] };
  [node.name, ...node.details] = node.lines;
  node.tone = node.faults.length ? "error" : node.notes.length ? "warning" : "";
  node.words = [...node.lines, `${node.module}::${node.name}`, node.site].join(" ").toLowerCase();
  return node;
});
for (const given of data.arrows ?? []) {
  const arrow = { label: "", reason: "", ...given, from: nodes[given.from], to: nodes[given.to] };
  arrow.from.outgoing.push(arrow);
  arrow.to.incoming.push(arrow);
}
const notes = [...(data.notes ?? []), ...nodes.flatMap((node) => node.notes.map((note) => ({ ...note, node })))];

const [search, results, filters, count] = ["search", "results", "filters", "count"].map((id) =>
  document.getElementById(id),
);
const main = document.querySelector("main");
const isSupply = (arrow) => arrow.stroke === "supplier";
const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

// Elements

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

function drawn(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A sentence whose parts in backticks are set as code. */
const sentence = (text) => text.split("`").map((part, index) => (index % 2 ? element("code", {}, part) : part));

/** Adds the first batch of `items` to `list`, and a button for the next batch. */
function fill(list, items, render, start = 0) {
  const rows = items.slice(start, start + BATCH).map((item) => element("li", {}, render(item)));
  list.append(...rows);
  if (start > 0) rows[0].querySelector("a")?.focus();
  const left = items.length - start - BATCH;
  if (left > 0) {
    const more = element("li", {}, element("button", { className: "more" }, `Show more (${left} left)`));
    more.onclick = () => {
      more.remove();
      fill(list, items, render, start + BATCH);
      connect();
    };
    list.append(more);
  }
  return list;
}

function link(node, className, ...lines) {
  const marks = [...node.faults.map((fault) => `error: ${fault}`), node.tone === "warning" && "warning"];
  return element(
    "a",
    { href: `#${node.id}`, className: `${className} ${node.form} ${node.tone}` },
    element("span", { className: "name" }, node.name),
    [[...node.details, ...marks].filter(Boolean).join(" · "), ...lines]
      .filter((line) => line.length)
      .map((line) => element("small", {}, line)),
  );
}

function noteList(title, shown, isLinked) {
  const render = (note) =>
    element(
      "div",
      { className: `note ${note.failsBuild ? "error" : "warning"}` },
      element("b", {}, note.failsBuild ? "Error" : "Warning", note.lint && ` (${note.lint})`),
      isLinked && note.node && [" at ", element("a", { href: `#${note.node.id}` }, note.node.name)],
      element("pre", {}, note.text),
    );
  const list = fill(element("ul", { className: "notes" }), shown, render);
  return shown.length > 0 && element("section", {}, element("h2", {}, title), list);
}

// The list of types

let filter = "";

function matches() {
  const query = search.value.trim().toLowerCase();
  const terms = query.split(/\s+/);
  const rank = (node) => {
    const name = node.name.toLowerCase().replace(/^(dyn|instance of|factory of) /, "");
    return name === query ? 0 : name.startsWith(query) ? 1 : name.includes(query) ? 2 : 3;
  };
  const ranked = [[], [], [], []];
  for (const node of sorted) {
    const isShown = !filter || node.tone === filter || (filter === "warning" && hasWarning(node));
    if (isShown && terms.every((term) => node.words.includes(term))) ranked[rank(node)].push(node);
  }
  return ranked.flat();
}

const hasWarning = (node) => node.notes.some((note) => !note.failsBuild);
const compare = new Intl.Collator("en", { numeric: true, ignorePunctuation: true }).compare;
const sorted = [...nodes].sort((a, b) => (data.isGrouped && compare(a.module, b.module)) || compare(a.name, b.name));

function showResults() {
  const found = matches();
  count.textContent = found.length ? counted(found.length, "result") : "Nothing matches";
  results.replaceChildren();
  results.scrollTop = 0;
  fill(results, found, (node) => link(node, "", data.isGrouped ? node.module : ""));
  for (const button of filters.children) button.ariaPressed = button.value === filter;
  markCurrent();
}

function markCurrent() {
  for (const row of results.querySelectorAll("a")) row.ariaCurrent = row.hash === location.hash ? "page" : null;
}

// The overview

function overview() {
  const modules = Map.groupBy(nodes.filter((node) => node.module), (node) => node.module);
  const tile = ([module, members]) => {
    const tone = ["error", "warning"].find((tone) => members.some((node) => node.tone === tone)) ?? "";
    const size = counted(members.filter((node) => node.site).length, "registration");
    const card = element(
      "a",
      { href: "#", className: `card module ${tone}` },
      element("span", { className: "name" }, module),
      element("small", {}, size, tone && ` · has ${tone}s`),
    );
    card.onclick = () => {
      [search.value, filter] = [`${module}::`, ""];
      showResults();
      search.focus();
      return false;
    };
    return card;
  };
  const [errors, warnings] = [true, false].map((fails) => notes.filter((note) => !!note.failsBuild === fails));
  const registrations = nodes.filter((node) => node.site).length;
  const totals = [counted(errors.length, "error"), counted(warnings.length, "warning")];
  const tiles = fill(element("ul", { className: "tiles" }), [...modules].sort(([a], [b]) => compare(a, b)), tile);
  return [
    element("h1", { tabIndex: -1 }, errors.length ? "The wiring has errors" : "Overview"),
    element("p", { className: "faint" }, [counted(registrations, "registration"), ...totals].join(" · ")),
    noteList("Errors", errors, true),
    noteList("Warnings", warnings, true),
    modules.size > 0 && element("section", {}, element("h2", {}, "Modules"), tiles),
  ];
}

// One node and its neighbours

/** The suppliers that a lookup of `kind` can end at, in words. */
function winners(kind) {
  const names = kind.outgoing.filter((arrow) => isSupply(arrow) && !arrow.label).map((arrow) => arrow.to.name);
  const rest = names.length > 2 ? ` or ${names.length - 2} more` : "";
  return kind.form === "kind" && names.length ? `→ ${names.slice(0, 2).join(", ")}${rest}` : "";
}

function column(className, groups) {
  const shown = groups.filter(([, arrows]) => arrows.length);
  const parts = shown.flatMap(([title, arrows, render]) => [
    element("h2", {}, `${title} (${arrows.length})`),
    fill(element("ul"), arrows, (arrow) => Object.assign(render(arrow), { arrow })),
  ]);
  const nothing = [element("h2", {}, groups[0][0]), element("span", { className: "faint" }, "Nothing")];
  return element("div", { className: `column ${className}` }, parts.length ? parts : nothing);
}

function subject(node) {
  const tag = (text, tone = "") => element("span", { className: `tag ${tone}` }, text);
  const fact = (title, text) => (text?.length ? [element("dt", {}, title), element("dd", {}, text)] : []);
  const supplied = node.incoming.filter((arrow) => arrow.reason);
  // A comma inside a quoted name does not end a trait.
  const traits = node.details.flatMap((line) => line.match(/(?:"(?:\\.|[^"\\])*"|<[^>]*>|[^,])+/g));
  return element(
    "article",
    { className: `card subject ${node.form} ${node.tone}` },
    element("h1", { tabIndex: -1 }, node.name),
    element(
      "div",
      { className: "tags" },
      [["kind", "module"].includes(node.form) && node.form, ...traits].filter(Boolean).map((text) => tag(text.trim())),
      node.faults.map((fault) => tag(`error: ${fault}`, "error")),
    ),
    element(
      "dl",
      {},
      fact("Source", node.site),
      fact("Module", node.module),
      supplied.flatMap((arrow) => fact(`As ${arrow.from.name}`, sentence(`It ${arrow.reason}.`))),
      fact("Status", !supplied.length && node.standing && sentence(`It ${node.standing}.`)),
      fact("Left out of this map", node.cutArrows && counted(node.cutArrows, "arrow")),
    ),
  );
}

/** The messages about `node`: its own, and those at the other end of its broken arrows. */
function notesAbout(node) {
  const involved = new Set([node]);
  for (const each of involved) {
    if (each !== node && each.notes.some((note) => note.failsBuild)) continue;
    for (const arrow of [...each.incoming, ...each.outgoing]) {
      if (arrow.isBroken || (each === node && isSupply(arrow) && node.faults.length)) {
        involved.add(arrow.from).add(arrow.to);
      }
    }
  }
  return notes.filter((note) => note.node === node || (note.failsBuild && involved.has(note.node)));
}

function neighbourhood(node) {
  const kinds = node.incoming.filter(isSupply);
  const dependents = (target) => target.incoming.filter((arrow) => !isSupply(arrow));
  // A supplier that never wins is needed only by lists, and an absent one by nothing.
  const reaches = (supply) => (need) =>
    node.form !== "absent" && (supply.label !== "in lists only" || /\blist\b/.test(need.label));
  const indirect = kinds.flatMap((supply) => dependents(supply.from).filter(reaches(supply)));
  const via = (arrow) => arrow.label && `via ${arrow.label}`;
  const through = (arrow) => (arrow.to === node ? "" : ` (through ${arrow.to.name})`);
  const dependent = (arrow) => link(arrow.from, "card", (via(arrow) + through(arrow)).trim());
  const supplier = (arrow) => link(arrow.to, "card", arrow.reason ? sentence(arrow.reason) : arrow.label);
  const map = element(
    "div",
    { className: "map" },
    column("before", [
      ["Needed by", [...dependents(node), ...indirect], dependent],
      [node.form === "decorator" ? "Wraps" : "Supplies", kinds, (arrow) => link(arrow.from, "card", arrow.label)],
    ]),
    element("div", { className: "column" }, element("h2", {}, "Selected"), subject(node)),
    column("after", [
      ["Needs", node.outgoing.filter((it) => !isSupply(it)), (it) => link(it.to, "card", via(it), winners(it.to))],
      ["Supplied by", node.outgoing.filter(isSupply), supplier],
    ]),
    drawn("svg", { "aria-hidden": "true" }),
  );
  const about = notesAbout(node);
  return [map, noteList("Errors and warnings", about, about.some((note) => note.node !== node))];
}

/** Draws the lines between the selected node and the cards beside it. */
function connect() {
  const svg = main.querySelector(".map svg");
  if (!svg) return;
  const origin = svg.getBoundingClientRect();
  const centre = main.querySelector(".subject").getBoundingClientRect();
  const cards = [...main.querySelectorAll(".map a.card")];
  const lines = cards.map((card) => {
    const box = card.getBoundingClientRect();
    const [side, middle] = [box.top + box.height / 2, centre.top + 30].map((y) => y - origin.top);
    const isBefore = box.left < centre.left;
    const [x1, x2] = (isBefore ? [box.right, centre.left] : [centre.right, box.left]).map((x) => x - origin.left);
    const [y1, y2] = isBefore ? [side, middle] : [middle, side];
    const bend = (x1 + x2) / 2 - 4;
    return drawn("path", {
      d: `M${x1},${y1} C${bend},${y1} ${bend},${y2} ${x2 - 8},${y2} h7`,
      class: `${card.arrow.stroke} ${card.arrow.isBroken ? "broken" : ""}`,
      "marker-end": "url(#head)",
    });
  });
  const size = { markerWidth: 8, markerHeight: 8, refX: 7, refY: 4, markerUnits: "userSpaceOnUse" };
  const head = drawn("marker", { id: "head", ...size }, drawn("path", { class: "head", d: "M0,0 L8,4 L0,8z" }));
  svg.replaceChildren(head, ...lines);
}

function show() {
  const node = /^#\d+$/.test(location.hash) && nodes[location.hash.slice(1)];
  main.replaceChildren(...(node ? neighbourhood(node) : overview()).filter(Boolean));
  main.scrollTop = 0;
  document.title = node ? `${node.name} – Wiring` : "Wiring";
  markCurrent();
  connect();
}

// The keyboard

/** What the up and down keys walk through, for each part of the page from left to right. */
function lanes() {
  const columns = [...main.querySelectorAll(".column")];
  const stops = (part) => [...part.querySelectorAll("h1, a, button")];
  const parts = [[search, ...stops(results)], ...(columns.length ? columns : [main]).map(stops)];
  return parts.filter((lane) => lane.length);
}

function onKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const isTyping = event.target === search;
  const all = lanes();
  const lane = all.findIndex((stops) => stops.includes(event.target));
  const row = all[lane]?.indexOf(event.target);
  const targets = {
    "/": !isTyping && search,
    Escape: !isTyping && search,
    ArrowDown: all[lane]?.[row + 1],
    ArrowUp: all[lane]?.[row - 1],
    ArrowLeft: !isTyping && (lane === 1 ? (all[0][1] ?? search) : all[lane - 1]?.[0]),
    ArrowRight: !isTyping && all[lane + 1]?.[0],
  };
  if (isTyping && event.key === "Enter") {
    results.querySelector("a")?.click();
    main.querySelector("h1").focus();
  } else if (targets[event.key]) {
    event.preventDefault();
    targets[event.key].focus();
    if (event.key === "/") search.select();
  }
}

for (const [value, label, members] of [
  ["", "All", nodes],
  ["error", "Errors", nodes.filter((node) => node.tone === "error")],
  ["warning", "Warnings", nodes.filter(hasWarning)],
]) {
  const onclick = () => {
    filter = value;
    showResults();
  };
  filters.append(element("button", { value, onclick }, `${label} ${members.length}`));
}
search.oninput = showResults;
addEventListener("keydown", onKey);
addEventListener("resize", connect);
addEventListener("hashchange", () => {
  show();
  main.querySelector("h1").focus();
});
showResults();
show();
search.focus();
