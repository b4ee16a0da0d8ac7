// The panel beside the source: an overview of the program, or the explanation of one item.

/** How many entries of a list are shown at a time. */
const PAGE_LENGTH = 50;

/**
 * A sentence of the report. Each `FILE:LINE` becomes a link, and code loses its backquotes.
 * @param {string} text
 * @returns {Child[]}
 */
function sentence(text) {
  /** @param {string} words */
  const withCode = (words) =>
    words
      .split(/(?<=^|[ (])`(.+?)`(?=$|[ ,;:)])/)
      .map((part, index) => (index % 2 ? html("code", {}, part) : part));
  const parts = [];
  let done = 0;
  for (const { 0: suffix, index } of text.matchAll(/:\d+/g)) {
    const before = text.slice(done, index);
    const named = report.files.filter((file) => before.endsWith(file.name));
    const [file] = named.sort((a, b) => b.name.length - a.name.length);
    if (!file) continue;
    const place = [report.files.indexOf(file), suffix.slice(1) - 1];
    parts.push(...withCode(before.slice(0, before.length - file.name.length)), placeLink(place));
    done = index + suffix.length;
  }
  return [...parts, ...withCode(text.slice(done))];
}

/** @param {number[]} place */
function placeLink(place) {
  const title = report.files[place[0]].name;
  return html("a", { href: lineAddress(place), title }, shortPlace(place));
}

/**
 * A bar that divides some items by their fates.
 * @param {Item[]} items
 * @param {string} noun
 * @param {Item["fate"][]} fates
 */
function figure(items, noun, fates) {
  const shares = fates
    .map((fate) => ({ fate, size: items.filter((item) => item.fate === fate).length }))
    .filter(({ size }) => size > 0);
  const [number, ...words] = count(items.length, noun).split(" ");
  return html(
    "div",
    { class: "figure" },
    html("h3", {}, html("b", {}, number), ` ${words.join(" ")}`),
    html(
      "div",
      { class: "shares" },
      shares.map(({ fate, size }) => html("i", { class: fate, style: `flex-grow: ${size}` })),
    ),
    html(
      "ul",
      {},
      shares.map(({ fate, size }) =>
        html("li", { class: fate }, fate, html("span", {}, size.toLocaleString("en"))),
      ),
    ),
  );
}

function showFigures() {
  const ofKind = (/** @type {string} */ kind) => report.items.filter((item) => item.kind === kind);
  const functions = figure(ofKind("function"), "function", ["inlined", "loop", "compiled", "removed"]);
  const calls = figure(ofKind("call"), "higher-order call", ["direct", "choice", "removed"]);
  // The two bars stand for the first two sentences.
  const closures = report.summary.slice(2).map((line) => html("p", { class: "sentence" }, sentence(line)));
  replace(byId("figures"), html("div", { class: "pair" }, functions, calls), closures);
}

/**
 * A link to an item, with what matters most about it.
 * @param {Item} item
 */
function entry(item) {
  const fact = item.facts.find((fact) => fact.isCost) ?? item.facts[0];
  const words = sentence(fact.text).map((part) => (part.href ? part.textContent : part));
  const link = html(
    "a",
    { href: itemAddress(item), class: `entry ${tone(item)}` },
    html("code", {}, item.name),
    html("small", {}, shortPlace(item.mark)),
    html("span", { class: "sentence" }, words),
  );
  return html("li", {}, link);
}

/** @param {Item[]} items */
function entries(items) {
  const list = html("ul", { class: "entries" });
  const more = html("button", { type: "button", class: "more" });
  const extend = () => {
    const shown = list.children.length;
    list.append(...items.slice(shown, shown + PAGE_LENGTH).map(entry));
    more.textContent = `Show more (${count(items.length - list.children.length, "other")})`;
    more.hidden = list.children.length === items.length;
    if (shown > 0) list.children[shown].firstChild.focus();
  };
  more.addEventListener("click", extend);
  extend();
  return [list, more];
}

/** Lists the items that the search box asks for, or else those that cost, the worst first. */
function showFound() {
  const query = byId("search").value.trim().toLowerCase();
  /** @type {(item: Item) => number} */
  const rank = (item) => (item.name.toLowerCase() === query ? 0 : 2) + (item.kind === "call");
  const found = query
    ? ordered.filter((item) => item.name.toLowerCase().includes(query)).sort((a, b) => rank(a) - rank(b))
    : costs;
  const none = query ? "Nothing has that name." : "Nothing: your code allocates no closure, and its calls are direct.";
  replace(
    byId("found"),
    html("h2", {}, query ? "Found" : "What still costs", html("span", {}, `${found.length}`)),
    found.length > 0 ? entries(found) : html("p", { class: "empty" }, none),
  );
}

/**
 * @param {Fact} fact
 * @param {Item} item
 */
function factRow({ text, isCost, place }, item) {
  const words = sentence(text);
  const isElsewhere = place && lineAddress(place) !== lineAddress(item.mark);
  const lacksLink = isElsewhere && !words.some((part) => part.href);
  const attributes = { class: `sentence${isCost ? " costly" : ""}` };
  return html("li", attributes, words, lacksLink && [" (", placeLink(place), ")"]);
}

/** @param {Item} item */
function explanation(item) {
  const [, , from, to] = item.mark;
  const overlapping = itemsByLine
    .get(lineAddress(item.mark))
    .filter((other) => other !== item && other.mark[2] < to && from < other.mark[3]);
  const parent = report.items[item.parent];
  const self = [{ ...itemNode(item), address: null, tone: `${tone(item)} self` }];
  /** @type {(title: string, content: Child[]) => Child} */
  const section = (title, content) => html("section", {}, html("h2", {}, title), content);
  return [
    html(
      "div",
      { class: "heading" },
      html("span", { class: `badge ${tone(item)}` }, `${item.kind} · ${item.fate}`),
      html("a", { class: "close", href: lineAddress(item.mark), "aria-label": "Close" }, "×"),
    ),
    html("h2", { class: "name" }, html("code", {}, item.name)),
    html(
      "p",
      { class: "where" },
      shortPlace(item.mark),
      parent && [", in ", html("a", { href: itemAddress(parent) }, html("code", {}, parent.name))],
    ),
    html("ul", { class: "facts" }, item.facts.map((fact) => factRow(fact, item))),
    item.targets.length > 0 &&
      section("The functions that reach it", flow(item.targets.map(targetNode), self)),
    item.reaches.length > 0 &&
      section("The calls that it reaches", flow(self, item.reaches.map(itemNode))),
    overlapping.length > 0 && section("Also here", entries(overlapping)),
  ];
}

/** @param {?Item} item Nothing for the overview. */
function showPanel(item) {
  const [panel, overview] = [byId("panel"), byId("overview")];
  if (!overview.hidden) overview.dataset.scroll = panel.scrollTop;
  overview.hidden = Boolean(item);
  byId("detail").hidden = !item;
  replace(byId("detail"), item && explanation(item));
  panel.scrollTop = item ? 0 : overview.dataset.scroll;
}

