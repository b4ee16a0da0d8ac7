// The program after a pass, beside the stage before it.

/** The unchanged lines that are shown on each side of a change. */
const CONTEXT = 3;
/** Fewer unchanged lines than this are not worth folding away. */
const SHORTEST_FOLD = 8;

/**
 * A line of each side, either of which may be missing; or a fold that starts at those lines.
 * @typedef {{old: ?number, new: ?number, isChanged?: boolean, folded?: number}} Row
 */

const comparison = {
  view: byId("comparison"),
  index: 0,
  /** @type {Row[]} */
  layout: [],
  /** @type {?LazyRows} */
  rows: null,
  /** @type {Set<number>} The first old line of each fold that has been opened. */
  unfolded: new Set(),

  showSteps() {
    const steps = report.stages.slice(1).map((stage, index) => {
      const total = (/** @type {number} */ side) =>
        stage.hunks.reduce((sum, hunk) => sum + hunk[side + 1] - hunk[side], 0).toLocaleString("en");
      const sizes = [html("del", {}, `−${total(0)}`), " ", html("ins", {}, `+${total(2)}`)];
      const note = html("small", {}, stage.hunks.length > 0 ? sizes : "no change");
      return html("a", { href: `#pass-${index + 1}` }, html("code", {}, stage.pass), note);
    });
    replace(byId("steps"), steps);
  },

  /** @param {number} index Of a stage that has one before it. */
  open(index) {
    if (index === this.index) return;
    this.index = index;
    const [before, stage] = report.stages.slice(index - 1);
    [...byId("steps").children].forEach((step, at) => {
      step.ariaCurrent = at + 1 === index ? "step" : null;
      if (step.ariaCurrent) step.scrollIntoView({ block: "nearest", inline: "nearest" });
    });
    const after = (/** @type {Stage} */ { pass }) => html("b", {}, "After ", html("code", {}, pass));
    replace(
      byId("sides"),
      html("p", {}, index === 1 ? html("b", {}, "As written, without modules") : after(before)),
      html("p", {}, after(stage), html("span", {}, stage.summary)),
    );
    const most = Math.max(before.lines.length, stage.lines.length);
    this.view.style.setProperty("--digits", `${most}`.length);
    this.unfolded.clear();
    this.draw();
    this.view.scrollTop = 0;
  },

  draw() {
    const [before, stage] = report.stages.slice(this.index - 1);
    this.layout = this.lay(stage, before.lines.length);
    const text = (/** @type {Row} */ row) =>
      row.folded ? "" : report.texts[stage.lines[row.new] ?? before.lines[row.old]];
    this.rows?.dispose();
    this.rows = new LazyRows(
      this.view,
      this.layout.length,
      (row) => this.buildRow(row, before, stage),
      (row) => text(this.layout[row]),
    );
  },

  /** @type {(stage: Stage, oldLength: number) => Row[]} */
  lay({ hunks, lines }, oldLength) {
    const rows = [];
    let [old, now] = [0, 0];
    const keep = (/** @type {number} */ end) => {
      while (old < end) rows.push({ old: old++, new: now++ });
    };
    const last = [oldLength, oldLength, lines.length, lines.length];
    for (const hunk of [...hunks, last]) {
      const [oldStart, oldEnd, , newEnd] = hunk;
      const start = old === 0 ? 0 : old + CONTEXT;
      const folded = oldStart - (hunk === last ? 0 : CONTEXT) - start;
      if (folded >= SHORTEST_FOLD && hunks.length > 0 && !this.unfolded.has(start)) {
        keep(start);
        rows.push({ old, new: now, folded });
        [old, now] = [old + folded, now + folded];
      }
      keep(oldStart);
      while (old < oldEnd || now < newEnd) {
        const sides = { old: old < oldEnd ? old++ : null, new: now < newEnd ? now++ : null };
        rows.push({ ...sides, isChanged: true });
      }
    }
    return rows;
  },

  /** @type {(index: number, before: Stage, stage: Stage) => HTMLElement} */
  buildRow(index, before, stage) {
    const row = this.layout[index];
    if (row.folded) {
      const fold = html("button", { type: "button", class: "fold" }, count(row.folded, "unchanged line"));
      fold.addEventListener("click", () => this.unfold(index, fold));
      return fold;
    }
    /** @type {(lines: number[], line: ?number, changed: Stage["added"], tag: string) => Child} */
    const side = (lines, line, changed, tag) => {
      if (line === null) return html("div", { class: "absent" });
      const ends = changed[line] ?? [];
      const ranges = ends.flatMap((end, at) => (at % 2 ? [[ends[at - 1], end, tag]] : []));
      const code = colouredLine(lines[line], ranges, (_, parts) => html(tag, {}, parts));
      return html("div", { class: `row ${row.isChanged ? tag : ""}`, "data-line": line + 1 }, code);
    };
    return html(
      "div",
      { class: `both ${row.isChanged ? "changed" : ""}`, tabindex: -1, "data-row": index },
      side(before.lines, row.old, stage.removed, "del"),
      side(stage.lines, row.new, stage.added, "ins"),
    );
  },

  /** @type {(index: number, fold: HTMLElement) => void} */
  unfold(index, fold) {
    const top = fold.getBoundingClientRect().top;
    this.unfolded.add(this.layout[index].old);
    this.draw();
    const row = this.rows.at(index);
    this.view.scrollTop += row.getBoundingClientRect().top - top;
    row.focus({ preventScroll: true });
  },

  /**
   * Goes to the start of the next or the previous run of changed rows.
   * @param {1 | -1} direction
   */
  step(direction) {
    const top = this.view.getBoundingClientRect().top;
    const isInView = (/** @type {Element} */ row) => row.getBoundingClientRect().bottom > top;
    const focused = document.activeElement.closest(".both");
    const from = focused ?? [...this.view.querySelectorAll(".both")].find(isInView);
    let at = Number(from?.dataset.row ?? 0) + (focused ? direction : 0);
    const startsRun = () => this.layout[at].isChanged && !this.layout[at - 1]?.isChanged;
    while (this.layout[at] && !startsRun()) at += direction;
    if (!this.layout[at]) return;
    reveal(this.view, this.rows.at(at));
    this.rows.at(at).focus({ preventScroll: true });
  },
};

