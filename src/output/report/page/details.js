// The side panel: the alias graph after a row, and the pairs that the row has added and ended.

const MAX_LISTED = 40;
const REASONS = {
  store: "the store may overwrite a field on the path",
  call: "the call may write a field on the path",
  unknown: "the call may run unknown code, or synchronise with another thread",
  initializer: "a class initialiser may run here and write a field on the path",
  sync: "other threads' writes become visible here",
  loop: "the loop may change it",
  handler: "it may not hold where the exception is thrown",
  join: "it does not hold on every way here",
  assignment: "the variable is assigned again",
};

function list(items) {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return element("ul", {}, ...[...items.slice(0, MAX_LISTED), ...more].map((item) => element("li", {}, item)));
}

const endAfter = ({ ends }, at) => ends.find((end) => end >= at) ?? ends.at(-1);

// The first of the statements up to `at` that a row covers without a gap.
function startOfRun(row, at) {
  const covered = new Set(row.covers);
  while (covered.has(at - 1)) at--;
  return at;
}

// Why each pair fails at the first statement of a run after which it does not hold.
function reasonsFor(pairs, method, first, last, before) {
  const [reasons, state] = [new Map(), State.after(method, first - 1)];
  for (let at = first; at <= last; at++) {
    const statement = method.statements[at];
    const causes = statement.w ?? [];
    const ofWays = causes.find((cause) => ["loop", "handler", "join"].includes(cause));
    state.apply(statement);
    for (const pair of pairs.filter((it) => !reasons.has(it) && !state.holds(it))) {
      const isAssigned = pair.some(([root]) => root === assignedBy(statement));
      const isOfWays = ofWays && (at > first || !before.every((it) => it.holds(pair)));
      reasons.set(pair, isOfWays ? ofWays : isAssigned ? "assignment" : (causes.at(-1) ?? (statement.p ? "join" : "assignment")));
    }
  }
  return Map.groupBy(pairs, (pair) => reasons.get(pair) ?? "assignment");
}

function showHeading(row, { method, at }, onEnd) {
  const text = row.element.querySelector(".text").textContent.trim();
  const button = (end, number) => element("button", { onclick: () => onEnd(end), ariaPressed: end === at, title: `after ${method.statements[end].i}` }, number + 1);
  const ends = row.ends.length > 1 ? [", at its end ", ...row.ends.slice(0, MAX_LISTED).map(button)] : [];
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
  const pathText = (path) => path.map((name) => (hidden.has(name) && path.length > 1 ? `(${label(name)})` : label(name))).join(".");
  const pairText = (pair) => pair.map(pathText).join(" ~ ");
  const first = startOfRun(row, at);
  const state = State.after(method, at).restrictedTo(isShown);
  const before = (method.statements[first].p?.[0] ?? [first - 1]).map((position) => State.after(method, position).restrictedTo(isShown));
  const added = state.pairsMissingFrom(before.length ? before : [new State()]);
  const ended = new Map(before.flatMap((it) => it.pairsMissingFrom([state])).map((pair) => [pair.join(" "), pair]));

  const key = (path) => (path.length === 1 ? path[0] : `${state.end(path.slice(0, -1)).slice(1, -1)}.${path.at(-1)}`);
  const isFirstAlias = (path) => before.every((it) => !it.members.has(path[0]) || path.length > 1);
  const areNew = new Set(added.flatMap(([path, first]) => (isFirstAlias(first) ? [path, first] : [path])).map(key));
  const pictures = drawGraph(state, { label, chosen: variable, areNew });
  byId("graph").replaceChildren(...(pictures.length ? pictures : [note("Nothing is known to be aliased here.")]), ...drawDiagrams(method, at));
  (byId("graph").querySelector(".new") ?? byId("graph").querySelector(".chosen"))?.scrollIntoView({ block: "nearest", inline: "nearest" });

  const aliases = (state.waysIn().get(state.members.get(variable)) ?? []).filter((path) => `${path}` !== `${variable}`);
  const ofVariable = () => [element("h3", {}, `Must-aliases of ${label(variable)}`), aliases.length ? list([aliases.map(pathText).join(", ")]) : note("None here.")];
  byId("aliases").replaceChildren(...(variable === undefined ? [] : ofVariable()));
  byId("added").replaceChildren(element("h3", {}, "Added"), added.length ? list(added.map(pairText)) : note("Nothing."));
  const explained = [...reasonsFor([...ended.values()], method, first, at, before)].flatMap(([reason, pairs]) => [note(`Because ${REASONS[reason]}:`), list(pairs.map(pairText))]);
  byId("ended").replaceChildren(element("h3", {}, "Ended"), ...(explained.length ? explained : [note("Nothing.")]));
}
