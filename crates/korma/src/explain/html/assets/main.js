// Addresses and keys. The address says what is shown, so links and the browser's Back both work.

/** The address that each view was last left at. */
const tabs = { source: byId("source-tab"), passes: byId("passes-tab") };

/** @param {"source" | "passes"} shown */
function showView(shown) {
  for (const [view, tab] of Object.entries(tabs)) {
    byId(view).hidden = view !== shown;
    tab.ariaCurrent = view === shown ? "page" : null;
  }
  tabs[shown].href = location.hash || "#source";
}

/** A cost on one of these first lines is in view from the top of its file. */
const FIRST_LINES = 20;

/** The page opens at the worst cost, or else on the first file with a mark, since signatures have none. */
function opening() {
  const [file, line] = (costs[0] ?? ordered[0])?.mark ?? [0, 0];
  return [file, costs.length > 0 && line >= FIRST_LINES ? line : 0, -1];
}

/** Shows what the address names. One that names nothing gives the opening. */
function follow() {
  const [kind, ...words] = location.hash.slice(1).split("-");
  const [number, line] = words.map(Number);
  if (kind === "passes" || (kind === "pass" && number > 0 && report.stages[number])) {
    showView("passes");
    const firstChanged = report.stages.findIndex((stage) => stage.hunks.length > 0);
    return comparison.open(kind === "pass" ? number : Math.max(firstChanged, 1));
  }
  showView("source");
  const item = kind === "item" ? report.items[number] : null;
  showPanel(item);
  if (item) listing.show(item.mark, item);
  else if (kind === "line" && report.files[number] && line > 0) listing.show([number, line - 1, 0], null);
  else if (kind === "file" && report.files[number]) listing.show([number, 0, -1], null);
  else if (report.files.length > 0) listing.show(opening(), null);
}

/**
 * Goes to an address, and puts the focus there.
 * @param {string} address
 * @param {boolean} isStep Back passes over steps.
 */
function go(address, isStep = false) {
  if (address !== location.hash) history[isStep ? "replaceState" : "pushState"](null, "", address);
  follow();
  if (byId("source").hidden) comparison.view.focus();
  else if (listing.rows) listing.focus();
}

function switchTheme() {
  const root = document.documentElement.style;
  const current = root.colorScheme || (matchMedia("(prefers-color-scheme: dark)").matches && "dark");
  root.colorScheme = current === "dark" ? "light" : "dark";
}

/** @type {(direction: 1 | -1, isWanted: (item: Item) => boolean) => void} */
function stepToItem(direction, isWanted) {
  if (byId("source").hidden) return comparison.step(direction);
  const item = listing.neighbour(direction, isWanted);
  if (item) go(itemAddress(item), true);
}

/** @param {1 | -1} direction */
function turnPage(direction) {
  if (byId("source").hidden) {
    const index = comparison.index + direction;
    if (index > 0 && report.stages[index]) go(`#pass-${index}`, true);
  } else if (report.files[listing.file + direction]) go(`#file-${listing.file + direction}`, true);
}

function closeExplanation() {
  if (listing.item && !byId("source").hidden) go(lineAddress(listing.item.mark));
}

/** @type {Record<string, () => void>} */
const KEYS = {
  j: () => stepToItem(1, () => true),
  k: () => stepToItem(-1, () => true),
  n: () => stepToItem(1, (item) => item.isCostly),
  p: () => stepToItem(-1, (item) => item.isCostly),
  "]": () => turnPage(1),
  "[": () => turnPage(-1),
  1: () => go(tabs.source.hash),
  2: () => go(tabs.passes.hash),
  t: switchTheme,
  "?": () => byId("keys").togglePopover(),
  "/": () => {
    go(tabs.source.hash);
    closeExplanation();
    byId("search").select();
  },
  Escape: () => byId("keys").matches(":popover-open") ? byId("keys").hidePopover() : closeExplanation(),
};

document.addEventListener("keydown", (event) => {
  const isChord = event.metaKey || ((event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph"));
  if (isChord || event.target.matches("input, select") || !Object.hasOwn(KEYS, event.key)) return;
  event.preventDefault();
  KEYS[event.key]();
});

document.addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(link.hash);
  // Enter on a mark leads on to its links, which lie past all the other marks.
  if (event.detail === 0 && link.matches(".mark")) byId("panel").focus();
});

byId("search").addEventListener("input", showFound);
byId("search").addEventListener("keydown", (event) => {
  const first = byId("found").querySelector("a");
  if (event.key === "Enter" && first) go(first.hash);
  else if (event.key === "ArrowDown") first?.focus();
  else if (event.key === "Escape" && !event.target.value) listing.view.focus();
  else return;
  event.preventDefault();
});
byId("file").addEventListener("change", (event) => {
  go(`#file-${event.target.selectedIndex}`);
  event.target.focus();
});
byId("theme").addEventListener("click", switchTheme);
byId("skip").addEventListener("click", () => byId("panel").focus());
window.addEventListener("hashchange", follow);

document.title = `${report.title} · korma explain`;
byId("title").textContent = report.title;
const costsByFile = Map.groupBy(costs, (item) => item.mark[0]);
replace(
  byId("file"),
  report.files.map(({ name }, file) => {
    const own = costsByFile.get(file);
    return html("option", {}, name, own && ` · ${count(own.length, "cost")}`);
  }),
);
showFigures();
showFound();
comparison.showSteps();
follow();
