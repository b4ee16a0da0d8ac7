// Building elements. Strings only ever become text nodes and the values of attributes.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {string} id */
const byId = (id) => document.getElementById(id);

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, string | number>} attributes
 * @param {(Child | Child[])[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Child | Child[])[]) => HTMLElement} */
const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Child | Child[])[]) => SVGElement} */
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @type {(element: Element, ...children: (Child | Child[])[]) => void} */
function replace(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

/**
 * Calls `visit` on each longest run of equal values.
 * @template T, R
 * @param {T[]} values
 * @param {(value: T, from: number, to: number) => R} visit
 */
function mapRuns(values, visit) {
  const results = [];
  for (let from = 0, to = 1; from < values.length; to++) {
    if (to < values.length && values[to] === values[from]) continue;
    results.push(visit(values[from], from, to));
    from = to;
  }
  return results;
}

/**
 * A line in its colours. The runs of characters that have an owner are given to `wrap`.
 * @template Owner
 * @param {number} line An index into `report.texts`.
 * @param {[from: number, to: number, owner: Owner][]} ranges A later one covers an earlier one.
 * @param {(owner: Owner, parts: Child[]) => Node} wrap
 */
function colouredLine(line, ranges, wrap) {
  const text = report.texts[line];
  const runs = report.colours[line].replace(/(\d+)(\D)/g, (_, length, name) => name.repeat(length));
  const owners = new Array(text.length).fill(null);
  for (const [from, to, owner] of ranges) owners.fill(owner, from, to);
  const parts = mapRuns(owners, (owner, start, end) => {
    const pieces = mapRuns([...runs.slice(start, end)], (colour, from, to) => {
      const piece = text.slice(start + from, start + to);
      return colour === "x" ? piece : html("span", { class: colour }, piece);
    });
    return owner === null ? pieces : wrap(owner, pieces);
  });
  return html("code", { style: `--indent: ${text.length - text.trimStart().length}` }, parts.flat());
}

/** Rows that are built when they come near the window, a block at a time. */
class LazyRows {
  static BLOCK = 64;

  /**
   * @param {HTMLElement} view The element that scrolls.
   * @param {number} length
   * @param {(row: number) => HTMLElement} build
   * @param {(row: number) => string} text Stands in for a row, so that the browser can search it.
   */
  constructor(view, length, build, text) {
    this.build = build;
    /** @type {Map<Element, number[]>} The rows of each block that is not built yet. */
    this.waiting = new Map();
    this.observer = new IntersectionObserver(
      (entries) => entries.forEach((entry) => entry.isIntersecting && this.fill(entry.target)),
      { root: view, rootMargin: "800px" },
    );
    /** @type {HTMLElement[]} */
    this.blocks = [];
    for (let start = 0; start < length; start += LazyRows.BLOCK) {
      const size = Math.min(LazyRows.BLOCK, length - start);
      const rows = Array.from({ length: size }, (_, index) => start + index);
      const block = html("div", { class: "waiting", style: `--rows: ${size}` });
      block.append(rows.map(text).join("\n"));
      this.blocks.push(block);
      this.waiting.set(block, rows);
      this.observer.observe(block);
    }
    replace(view, this.blocks);
  }

  /** @param {?Element} block */
  fill(block) {
    const rows = this.waiting.get(block);
    if (!rows) return;
    this.waiting.delete(block);
    this.observer.unobserve(block);
    block.className = "";
    replace(block, rows.map(this.build));
  }

  /**
   * Builds a row and those around it, whose heights decide where it lies.
   * @param {number} row
   * @returns {?HTMLElement}
   */
  at(row) {
    const index = Math.floor(row / LazyRows.BLOCK);
    for (const near of [-1, 0, 1]) this.fill(this.blocks[index + near]);
    return this.blocks[index]?.children[row % LazyRows.BLOCK];
  }

  dispose() {
    this.observer.disconnect();
  }
}

/**
 * Scrolls an element to a third of the way down a view, unless it is well inside already.
 * @param {HTMLElement} view
 * @param {Element} element
 */
function reveal(view, element) {
  const [frame, box] = [view.getBoundingClientRect(), element.getBoundingClientRect()];
  const margin = frame.height / 10;
  if (box.top < frame.top + margin || box.bottom > frame.bottom - margin) {
    view.scrollTop += box.top - frame.top - frame.height / 3;
  }
}

