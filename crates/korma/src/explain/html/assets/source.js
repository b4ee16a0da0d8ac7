// The text of one file, with a mark on each item.

const listing = {
  view: byId("listing"),
  file: -1,
  /** @type {?LazyRows} */
  rows: null,
  /** @type {?Item} */
  item: null,
  /** @type {Set<number>} The items that `item` flows to or from. */
  related: new Set(),
  /** The file, line and column that the keys step from. */
  position: [0, 0, -1],

  /** @param {number} file */
  open(file) {
    if (file === this.file) return;
    const { lines } = report.files[file];
    this.file = byId("file").selectedIndex = file;
    this.rows?.dispose();
    this.rows = new LazyRows(
      this.view,
      lines.length,
      (line) => this.buildRow(line),
      (line) => report.texts[lines[line]],
    );
    this.view.style.setProperty("--digits", `${lines.length}`.length);
    this.view.scrollTop = 0;
  },

  /** @param {number} line */
  buildRow(line) {
    const items = itemsByLine.get(lineAddress([this.file, line])) ?? [];
    // Where marks overlap, the shorter is seen; of two alike, the one that costs.
    const length = (/** @type {Item} */ item) => item.mark[3] - item.mark[2];
    const stacked = items.toSorted((a, b) => length(b) - length(a) || a.isCostly - b.isCostly);
    const code = colouredLine(
      report.files[this.file].lines[line],
      stacked.map((item) => [item.mark[2], item.mark[3], item]),
      (item, parts) => {
        const title = `${item.kind}: ${item.fate}${item.isCostly ? ", still costs" : ""}`;
        const link = { href: itemAddress(item), title, "data-item": item.id };
        return html("a", { class: `mark ${tone(item)}`, ...link }, parts);
      },
    );
    const row = html("div", { class: "row", "data-line": line + 1, tabindex: -1 }, code);
    row.classList.toggle("has-cost", items.some((item) => item.isCostly));
    this.decorate(row);
    return row;
  },

  /** @param {HTMLElement} row */
  decorate(row) {
    const line = row.dataset.line - 1;
    const [first, last] = this.item?.extent ?? [0, -1];
    row.classList.toggle("within", first <= line && line <= last);
    row.classList.toggle("current", this.position[2] >= 0 && line === this.position[1]);
    for (const mark of row.querySelectorAll(".mark")) {
      const id = Number(mark.dataset.item);
      mark.ariaCurrent = id === this.item?.id ? "true" : null;
      mark.classList.toggle("related", this.related.has(id));
    }
  },

  /**
   * @param {number[]} position Its column is -1 where no line is chosen.
   * @param {?Item} item
   */
  show(position, item) {
    const targets = item?.targets.map((target) => target.item) ?? [];
    this.related = new Set([...targets, ...(item?.reaches.map((call) => call.id) ?? [])]);
    Object.assign(this, { position, item });
    this.open(position[0]);
    for (const row of this.view.querySelectorAll(".row")) this.decorate(row);
    const row = this.rows.at(position[1]);
    if (row) reveal(this.view, row);
  },

  focus() {
    const row = this.rows.at(this.position[1]);
    (row?.querySelector("[aria-current]") ?? row ?? this.view).focus({ preventScroll: true });
  },

  /**
   * The nearest wanted item after or before the current place, round the end if need be.
   * @param {1 | -1} direction
   * @param {(item: Item) => boolean} isWanted
   * @returns {?Item}
   */
  neighbour(direction, isWanted) {
    const items = direction > 0 ? ordered : ordered.toReversed();
    const isPast = (/** @type {Item} */ item) =>
      direction * (compareMarks(item.mark, this.position) || item.id - (this.item?.id ?? -1)) > 0;
    return items.find((item) => isWanted(item) && isPast(item)) ?? items.find(isWanted);
  },
};

