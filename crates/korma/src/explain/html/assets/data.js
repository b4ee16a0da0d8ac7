// The report, as `html/mod.rs` writes it. Files, lines and columns count from 0.
"use strict";

/** @typedef {[file: number, line: number]} Place */
/** @typedef {{text: string, isCost: boolean, place: ?Place}} Fact */
/** @typedef {{name: string, item: ?number, place: ?Place}} Target */

/**
 * A function, an expression that makes one, or a call of a function value.
 * @typedef {object} Item
 * @property {"function" | "expression" | "call"} kind
 * @property {string} name
 * @property {"removed" | "inlined" | "compiled" | "loop" | "direct" | "choice"} fate
 * @property {boolean} isCostly
 * @property {boolean} isRepeated It allocates in a loop or a recursion.
 * @property {[file: number, line: number, from: number, to: number]} mark
 * @property {[first: number, last: number]} extent
 * @property {?number} parent
 * @property {Fact[]} facts
 * @property {Target[]} targets
 * @property {number} id Its place in `report.items`.
 * @property {Item[]} reaches The calls that have it among their targets.
 */

/**
 * The program after a pass, and how it differs from the stage before.
 * @typedef {object} Stage
 * @property {string} pass
 * @property {?string} summary
 * @property {number[]} lines
 * @property {[oldStart: number, oldEnd: number, newStart: number, newEnd: number][]} hunks
 * @property {Record<number, number[]>} removed The starts and ends of changed words, by old line.
 * @property {Record<number, number[]>} added The same, by new line.
 */

/**
 * @typedef {object} Report
 * @property {string} title
 * @property {string[]} summary
 * @property {string[]} texts Each distinct line. Files and stages list indices into it.
 * @property {string[]} colours For each of those, runs of a length and a class, such as `4k6x`.
 * @property {{name: string, lines: number[]}[]} files
 * @property {Item[]} items
 * @property {Stage[]} stages
 */

/** @type {Report} */
const report = JSON.parse(document.getElementById("data").textContent);

report.items.forEach((item, id) => Object.assign(item, { id, reaches: [] }));
for (const call of report.items) {
  for (const id of new Set(call.targets.map((target) => target.item))) {
    report.items[id]?.reaches.push(call);
  }
}

/** @type {(a: number[], b: number[]) => number} */
const compareMarks = (a, b) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];

/** The items in the order of the source. */
const ordered = report.items.toSorted((a, b) => compareMarks(a.mark, b.mark));

/** @type {(item: Item) => number} */
const costRank = (item) => (item.isRepeated ? 0 : item.kind === "call" ? 1 : 2);

/** The items that still cost, the worst first. */
const costs = ordered.filter((item) => item.isCostly).sort((a, b) => costRank(a) - costRank(b));

/** @type {Map<string, Item[]>} The items by the address of their line. */
const itemsByLine = Map.groupBy(ordered, (item) => lineAddress(item.mark));

/** @param {Item} item */
function itemAddress(item) {
  return `#item-${item.id}`;
}

/** @param {number[]} place */
function lineAddress([file, line]) {
  return `#line-${file}-${line + 1}`;
}

/**
 * A place without its folders, as `parser.sml:41`.
 * @param {number[]} place
 */
function shortPlace([file, line]) {
  return `${report.files[file].name.split("/").pop()}:${line + 1}`;
}

/**
 * The class that colours an item.
 * @param {Item} item
 */
function tone(item) {
  if (item.isCostly) return "costly";
  return item.fate === "removed" || item.fate === "compiled" ? item.fate : "free";
}

/** @type {(number: number, noun: string) => string} */
const count = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

