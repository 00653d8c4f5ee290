// Draws a state as SVG, one picture for each connected part. The layers and heights of the nodes
// come with the data; here they are only fitted to the sizes of the labels.

const CHARACTER = 7.3;
const LINE = 16;
const GAP = 14;
const MAX_MEMBERS = 4;
const MAX_LABEL = 30;
const MIN_SCALE = 0.7;
const WAYPOINT_HEIGHT = 6;

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const showsWholeLabels = () => byId("whole-labels").checked;

function clipped(text) {
  return text.length > MAX_LABEL && !showsWholeLabels() ? `${text.slice(0, MAX_LABEL - 1)}…` : text;
}

function connectedParts(state) {
  const neighbours = new Map([...state.waysIn().keys()].map((node) => [node, []]));
  for (const [from, fields] of state.edges) {
    for (const to of fields.values()) {
      neighbours.get(from).push(to);
      neighbours.get(to).push(from);
    }
  }
  const parts = [];
  for (const start of neighbours.keys()) {
    const part = new Set([start]);
    for (const node of part) {
      for (const neighbour of neighbours.get(node)) part.add(neighbour);
      neighbours.delete(node);
    }
    parts.push([...part]);
  }
  return parts;
}

// `view` has `label(name)`, the `chosen` variable, and the names and edges that `areNew`.
function drawGraph(state, view) {
  const members = Map.groupBy([...state.members.keys()].sort((a, b) => a - b), (name) => state.members.get(name));
  const drawn = connectedParts(state).map((part) => drawPart(state, part, members, view));
  const rank = (picture) => (picture.querySelector(".chosen") ? 0 : picture.querySelector(".new") ? 1 : picture.querySelector(".edge") ? 2 : 3);
  return drawn.sort((a, b) => rank(a) - rank(b));
}

// A large state comes without positions. Each node then goes one layer past the first that leads to it.
function layered(state, part) {
  const targets = (node) => [...(state.edges.get(node)?.values() ?? [])];
  const inner = new Set(part.flatMap(targets));
  const positions = new Map();
  const heights = [];
  const place = (node, layer) => positions.has(node) || positions.set(node, [layer, (heights[layer] = (heights[layer] ?? -3) + 4)]);
  for (const start of [...part.filter((node) => !inner.has(node)), ...part]) {
    const pending = positions.has(start) ? [] : [start];
    place(start, 1);
    for (const node of pending) {
      const further = [...new Set(targets(node))].filter((to) => !positions.has(to));
      for (const to of further) place(to, positions.get(node)[0] + 1);
      pending.push(...further);
    }
  }
  return positions;
}

function drawPart(state, part, members, view) {
  const positions = part.every((node) => state.positions.has(node)) ? state.positions : layered(state, part);
  const boxes = new Map(part.map((node) => [node, box(members.get(node) ?? [], positions.get(node), view)]));
  // Fields between the same two nodes share one arrow.
  const edges = part.flatMap((from) =>
    [...Map.groupBy(state.edges.get(from) ?? [], ([, to]) => to)].map(([to, fields]) => ({
      from: boxes.get(from),
      to: boxes.get(to),
      text: fields.map(([field]) => view.label(field)).join(", "),
      isNew: fields.some(([field]) => view.areNew.has(`${from}.${field}`)),
    })),
  );
  separateLayers([...boxes.values()], edges);
  for (const edge of edges) {
    const isBackward = edge.from.layer > edge.to.layer;
    Object.assign(edge, isBackward ? { left: edge.to, right: edge.from } : { left: edge.from, right: edge.to }, { isBackward, lane: `${isBackward} ${edge.text}` });
  }
  // Arrows meet a node's left side at different heights, unless they have the same label.
  for (const [right, meeting] of Map.groupBy(edges.filter((edge) => edge.left.layer < edge.right.layer), (edge) => edge.right)) {
    right.lanes = [...new Set(meeting.sort((a, b) => a.left.row - b.left.row || b.isBackward - a.isBackward).map((edge) => edge.lane))];
    right.height = Math.max(right.height, right.lanes.length * (LINE + 2));
  }
  const layers = [...new Set([...boxes.values()].map((it) => it.layer))].sort((a, b) => a - b);
  for (const edge of edges) {
    // An arrow takes up room of its own in each layer that it crosses, so that it runs behind no box.
    const crossed = layers.filter((layer) => edge.left.layer < layer && layer < edge.right.layer);
    const row = edge.right.row + (edge.left.row - edge.right.row) / 100;
    edge.waypoints = crossed.map((layer) => ({ layer, row, width: 0, height: WAYPOINT_HEIGHT }));
    if (edge.from === edge.to) edge.to.width = Math.max(edge.to.width, clipped(edge.text).length * CHARACTER + 18);
  }
  const { width, height } = place([...boxes.values(), ...edges.flatMap((edge) => edge.waypoints)], edges);
  const frame = { width, viewBox: `0 0 ${width} ${height}`, role: "group", "aria-label": "Part of the alias graph" };
  const picture = svg("svg", frame, ...edges.map(drawEdge), ...[...boxes.values()].map((it) => drawNode(it, view)));
  // It shrinks to fit as long as it stays legible, and scrolls after that.
  picture.style.minWidth = `${width * MIN_SCALE}px`;
  return picture;
}

// Only an edge from a node to itself may stay within a layer.
function separateLayers(boxes, edges) {
  const neighbours = Map.groupBy(edges.flatMap(({ from, to }) => [[from, to], [to, from]]), ([one]) => one);
  const settled = new Set();
  for (const it of boxes) {
    while (neighbours.get(it)?.some(([, other]) => settled.has(other) && other.layer === it.layer)) it.layer++;
    settled.add(it);
  }
}

function box(names, [layer, row], view) {
  const isKept = (name) => name === view.chosen || view.areNew.has(name);
  const kept = names.length > MAX_MEMBERS && !showsWholeLabels() ? names.toSorted((a, b) => isKept(b) - isKept(a)).slice(0, MAX_MEMBERS - 1) : names;
  const shown = names.filter((name) => kept.includes(name));
  const lines = [...shown.map((name) => clipped(view.label(name))), ...(shown.length === names.length ? [] : [`+${names.length - shown.length} more`])];
  const width = Math.max(...lines.map((line) => line.length), 0) * CHARACTER + 18;
  return { names, shown, lines, layer, row, width, height: lines.length * LINE + (lines.length ? 8 : 18) };
}

// Gives each box its x, its y and the end of its layer, and returns the picture's size.
function place(boxes, edges) {
  const rowHeight = (boxes.reduce((sum, it) => sum + it.height, 0) / boxes.length + GAP) / 4;
  const margin = (it) => (edges.some((edge) => edge.to === it && edge.from === it) ? 24 : 0);
  const firstRow = Math.min(...boxes.map((it) => it.row));
  let [right, height] = [0, 0];
  for (const layer of [...Map.groupBy(boxes, (it) => it.layer)].sort((a, b) => a[0] - b[0]).map(([, layer]) => layer)) {
    const labels = edges.filter((edge) => layer.includes(edge.right) && edge.left.layer < edge.right.layer).map((edge) => clipped(edge.text).length);
    const x = right && right + Math.max(...labels, 0) * (CHARACTER - 0.6) + 42;
    let free = 1;
    for (const it of layer.sort((a, b) => a.row - b.row)) {
      Object.assign(it, { x: x + 1, y: Math.max(free + margin(it), (it.row - firstRow) * rowHeight) });
      free = it.y + it.height + GAP;
      right = Math.max(right, it.x + it.width);
    }
    layer.forEach((it) => (it.layerEnd = right));
    height = Math.max(height, free - GAP);
  }
  return { width: right + 2, height: height + 2 };
}

function drawNode({ names, shown, lines, x, y, width, height }, view) {
  const text = (line, at) => {
    const name = shown[at];
    const kind = name === undefined ? { class: "more" } : { class: `member${view.areNew.has(name) ? " new" : ""}`, "data-name": name, "data-control": `member ${name}`, tabindex: 0, role: "button" };
    return svg("text", { ...kind, x: x + 9, y: y + LINE * (at + 1) }, line);
  };
  const kind = `node${names.includes(view.chosen) ? " chosen" : ""}${names.some((name) => view.areNew.has(name)) ? " new" : ""}`;
  const title = names.map(view.label).join("\n") || "an object that no variable holds";
  return svg("g", { class: kind }, svg("title", {}, title), svg("rect", { x, y, width, height, rx: lines.length ? 6 : 9 }), ...lines.map(text));
}

function drawEdge({ from, to, left, right, waypoints, lane, isBackward, text, isNew }) {
  let path, head, label;
  if (left.layer < right.layer) {
    const [x1, y1] = [left.x + left.width, left.y + (isBackward ? 6 : left.height / 2)];
    const [x2, y2] = [right.x, right.y + (right.height * (right.lanes.indexOf(lane) + 0.5)) / right.lanes.length];
    const [tipX, tipY, back] = isBackward ? [x1, y1, 7] : [x2, y2, -7];
    // It changes height only in the gaps between layers.
    const heights = [y1, ...waypoints.map((it) => it.y + it.height / 2), y2];
    const bend = ({ layerEnd: x }, at) => `H${x + 6} C${x + 24} ${heights[at]} ${x + 12} ${heights[at + 1]} ${x + 32} ${heights[at + 1]}`;
    path = `M${x1} ${y1} ${[left, ...waypoints].map(bend).join(" ")} H${x2}`;
    head = `${tipX},${tipY} ${tipX + back},${tipY - 4} ${tipX + back},${tipY + 4}`;
    label = { x: x2 - 10, y: y2 - 4, "text-anchor": "end" };
  } else {
    // An edge from a node to itself arches over its top.
    const [x1, x2] = [from.x + from.width - 6, to.x + 8];
    const top = Math.min(from.y, to.y) - 22;
    path = `M${x1} ${from.y} C${x1} ${top} ${x2} ${top} ${x2} ${to.y - 6}`;
    head = `${x2},${to.y} ${x2 - 4},${to.y - 7} ${x2 + 4},${to.y - 7}`;
    label = { x: x2 + 8, y: to.y - 14 };
  }
  return svg("g", { class: `edge${isNew ? " new" : ""}` }, svg("path", { d: path }), svg("polygon", { points: head }), svg("text", label, clipped(text)), svg("title", {}, text));
}
