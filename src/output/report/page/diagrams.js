// The may-alias diagrams after a statement. A variable may be in several nodes and a field may lead
// to several, so each mention gets a name of its own, and they are then drawn as alias graphs are.

const LACKS = {
  budget: "The method is too large for the budget of --may diagrams.",
  unreached: "No entry point reaches this method, so nothing is known of what it is given.",
  library: "This is a library's method, which unknown code may call unseen.",
};

function drawDiagrams({ diagrams }, at) {
  const heading = (text) => element("h3", { className: "diagram" }, text);
  if (!diagrams) return [];
  if (diagrams.lack) return [heading("No diagram"), note(LACKS[diagrams.lack])];
  const [, count, pictures] = diagrams.changes.findLast(([from]) => from <= at);
  if (count === 0) return [heading("No run gets here")];
  const remarks = diagrams.isPartial ? [note("Past the budget, some calls were not followed.")] : [];
  const ways = pictures.flatMap(([nodes, edges, omitted], way) => {
    const title = `What may be${count > 1 ? `, way ${way + 1} of ${count}` : ""}${omitted ? `, without ${omitted} further nodes` : ""}`;
    const drawn = drawDiagram(nodes, edges);
    return [heading(title), ...(drawn.length ? drawn : [note("No variable holds anything yet.")])];
  });
  return [...ways, ...remarks];
}

function drawDiagram(nodes, edges) {
  const [state, labels, rows] = [new State(), [], []];
  const layers = nodes.map(() => 1);
  for (const [from, , to] of edges) if (from !== to && layers[to] <= layers[from] && !closesCycle(edges, to, from, from > to)) layers[to] = layers[from] + 1;
  nodes.forEach((lines, node) => {
    lines.forEach((line) => state.members.set(labels.push(line) - 1, node + 1));
    state.positions.set(node + 1, [layers[node], (rows[layers[node]] = (rows[layers[node]] ?? -3) + 4)]);
  });
  state.apply({ e: edges.flatMap(([from, field, to]) => [from + 1, labels.push(field) - 1, to + 1]) });
  const pictures = drawGraph(state, { label: (name) => labels[name], areNew: new Set() });
  for (const member of pictures.flatMap((picture) => [...picture.querySelectorAll(".member")])) {
    member.setAttribute("class", "holder");
    for (const name of ["tabindex", "role", "data-control"]) member.removeAttribute(name);
  }
  return pictures;
}

// Whether an edge closes a cycle. Only the one that goes back in the order of the nodes counts as that.
function closesCycle(edges, start, goal, goesBack) {
  const reached = new Set(goesBack ? [start] : []);
  for (const node of reached) for (const [from, , to] of edges) if (from === node) reached.add(to);
  return reached.has(goal);
}
