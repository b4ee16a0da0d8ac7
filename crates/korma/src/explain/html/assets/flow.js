// A drawing of the functions that reach a call, or of the calls that a function reaches.

/** @typedef {{name: string, note: string, address: ?string, tone: string}} FlowNode */

/** In pixels, as in `page.css`. */
const NODE_PITCH = 48;
const ARROWS_WIDTH = 56;
/** Further nodes on one side are listed below the drawing. */
const MOST_NODES = 6;

/** @type {(item: Item) => FlowNode} */
const itemNode = (item) => ({
  name: item.name,
  note: shortPlace(item.mark),
  address: itemAddress(item),
  tone: tone(item),
});

/** @type {(target: Target) => FlowNode} */
function targetNode({ name, item, place }) {
  if (item !== null) return itemNode(report.items[item]);
  const note = place ? shortPlace(place) : "Basis Library";
  return { name, note, address: place && lineAddress(place), tone: "outside" };
}

/** @param {FlowNode} node */
function nodeBox({ name, note, address, tone }) {
  const attributes = { class: `node ${tone}`, title: `${name}, ${note}` };
  const parts = [html("code", {}, name), html("small", {}, note)];
  return address ? html("a", { ...attributes, href: address }, parts) : html("div", attributes, parts);
}

/**
 * One of the sides has a single node.
 * @param {FlowNode[]} functions
 * @param {FlowNode[]} calls
 */
function flow(functions, calls) {
  const [left, right] = [functions, calls].map((nodes) => nodes.slice(0, MOST_NODES));
  const height = Math.max(left.length, right.length) * NODE_PITCH;
  /** @type {(nodes: FlowNode[], index: number) => number} */
  const middle = (nodes, index) => height / 2 + (index - (nodes.length - 1) / 2) * NODE_PITCH;
  const [bend, tip] = [ARROWS_WIDTH / 2 - 4, ARROWS_WIDTH - 1];
  const edges = left.flatMap((_, from) =>
    right.map((_, to) => {
      const [start, end] = [middle(left, from), middle(right, to)];
      return svg("path", { d: `M0 ${start}C${bend} ${start} ${bend} ${end} ${tip - 7} ${end}` });
    }),
  );
  const heads = right.map((_, to) =>
    svg("path", { class: "head", d: `M${tip} ${middle(right, to)}l-8 -4v8z` }),
  );
  const rest = [...functions.slice(MOST_NODES), ...calls.slice(MOST_NODES)];
  const drawing = html(
    "div",
    { class: "flow" },
    html("div", {}, left.map(nodeBox)),
    svg("svg", { width: ARROWS_WIDTH, height, "aria-hidden": "true" }, edges, heads),
    html("div", {}, right.map(nodeBox)),
  );
  const others = html("div", { class: "nodes" }, rest.map(nodeBox));
  const label = html("summary", {}, `and ${rest.length} more`);
  return [drawing, rest.length > 0 && html("details", {}, label, others)];
}

