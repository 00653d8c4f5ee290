// The side panel: the alias graph after a row, and the pairs that the row has added and ended.

const endAfter = ({ ends }, at) => ends.find((end) => end >= at) ?? ends.at(-1);

// The first of the statements up to `at` that a row covers without a gap.
function startOfRun(row, at) {
  const covered = new Set(row.covers);
  while (covered.has(at - 1)) at--;
  return at;
}

function showHeading(row, { method, at }, onEnd) {
  const text = row.element.querySelector(".text").textContent.trim();
  const button = (end, number) => {
    const made = element("button", { onclick: () => onEnd(end), ariaPressed: end === at, title: `after ${method.statements[end].i}` }, number + 1);
    made.dataset.control = `end ${end}`;
    return made;
  };
  const ends = row.ends.length > 1 ? [", at its end ", ...row.ends.map(button)] : [];
  const place = row.line ? `line ${row.line}` : method.statements[at].i;
  byId("after").replaceChildren(element("small", {}, `Aliases after ${place}`, ...ends), element("code", { title: text }, text));
}

function showDetails(row, hidden, { method, at, variable, view }) {
  const { members } = State.after(method, at);
  const named = new Set([...members].filter(([name]) => name < method.variableCount && !hidden.has(name)).map(([, node]) => node));
  // A repeat needs its temporaries only where no variable of the source holds the value.
  const repeating = row.covers.map((it) => method.statements[it]).filter((it) => it.r && !named.has(members.get(it.r[0])));
  const wanted = new Set([variable, ...repeating.flatMap((it) => [it.r[0], assignedBy(it)])]);
  const isShown = (name) => !hidden.has(name) || wanted.has(name);
  const label = (name) => (hidden.has(name) ? described(method, name, view) : method.labels[name]);
  const pathText = (path) => path.map((name) => (hidden.has(name) && path.length > 1 && label(name).includes(" ") ? `(${label(name)})` : label(name))).join(".");
  const pairText = (pair) => pair.map(pathText).join(" ~ ");
  const first = startOfRun(row, at);
  const state = State.after(method, at).restrictedTo(isShown);
  const before = waysTo(method, first).map((position) => State.after(method, position).restrictedTo(isShown));
  const added = state.pairsMissingFrom(before.length ? before : [new State()]);
  const ended = new Map(before.flatMap((it) => it.pairsMissingFrom([state])).map((pair) => [pair.join(" "), pair]));

  const key = (path) => (path.length === 1 ? path[0] : `${state.end(path.slice(0, -1)).slice(1, -1)}.${path.at(-1)}`);
  const isFirstAlias = (path) => before.every((it) => !it.members.has(path[0]) || path.length > 1);
  const areNew = new Set(added.flatMap(([path, first]) => (isFirstAlias(first) ? [path, first] : [path])).map(key));
  // The edges tell the rest of a temporary's expression.
  const brief = (name) => (hidden.has(name) && !showsWholeLabels() ? label(name).replace(/^[^" ]*\.([^.]+) of line/, "$1, line") : label(name));
  const pictures = drawGraph(state, { label: brief, chosen: variable, areNew });
  byId("graph").replaceChildren(...(pictures.length ? pictures : [note("Nothing is known to be aliased here.")]), ...drawDiagrams(method, at));
  (byId("graph").querySelector(".new") ?? byId("graph").querySelector(".chosen"))?.scrollIntoView({ block: "nearest", inline: "nearest" });

  const aliases = (state.waysIn().get(state.members.get(variable)) ?? []).filter((path) => `${path}` !== `${variable}`);
  const ofVariable = () => [element("h3", {}, `Must-aliases of ${label(variable)}`), aliases.length ? list([aliases.map(pathText).join(", ")]) : note("None here.")];
  byId("repeats").replaceChildren(...(row.repeats.length ? [element("h3", {}, "Repeats"), list([...new Set(row.repeats)].map((text) => text.slice("repeats ".length)))] : []));
  byId("leads").replaceChildren(...leadDetails(row));
  byId("aliases").replaceChildren(...(variable === undefined ? [] : ofVariable()));
  byId("added").replaceChildren(element("h3", {}, "Added"), added.length ? list(added.map(pairText)) : note("Nothing."));
  const endings = endingsInRun([...ended.values()], method, first, at, before);
  const isUntold = (it) => method.statements[it].c && endAfter(row, it) === at && !endings.some((ending) => ending.at === it && ending.chain);
  endings.push(...[...new Set(row.covers)].filter(isUntold).flatMap((it) => endingsOfWrites(method, it, hidden)));
  byId("ended").replaceChildren(element("h3", {}, "Ended"), ...(endings.length ? explained(endings, pairText) : [note("Nothing.")]));
}
