// The page: the tree, the statements and the selection. Names only ever become text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const methods = new Map(data.methods.map((method) => [method.name, method]));
const MAX_LISTED = 40;
const MAX_FOUND = 300;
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

// What the address holds: the method, the statement's position, a variable, and the folding.
let selection = {};

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const note = (text) => element("p", { className: "note" }, text);

// Doop adds a line to a variable's name and SSA a version. They are left out where that is clear.
function labelsOf(method) {
  const short = (name) => name.replace(/#_\d+$/, "").replace(/_\$\$A_(\d+)/, (_, version) => [...version].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join(""));
  const spelled = Map.groupBy(method.names.slice(0, method.variableCount), short);
  return (method.labels ??= method.names.map((name) => (spelled.get(short(name))?.length === 1 ? short(name) : name)));
}

const label = (name) => (selection.method.labels ?? labelsOf(selection.method))[name];
const pathText = (path) => path.map(label).join(".");
const variablesIn = (statement) => statement.t.filter((token) => typeof token === "number" && !selection.method.isPrimitive.has(token));

function address({ method, at, variable, fold }) {
  const entries = { method: method.name, at: method.statements[at].i, variable: method.names[variable], fold: fold ? 1 : undefined };
  return `#${new URLSearchParams(Object.entries(entries).filter(([, value]) => value !== undefined))}`;
}

function followAddress() {
  const entries = new URLSearchParams(location.hash.slice(1));
  const method = methods.get(entries.get("method")) ?? data.methods[0];
  const at = method.statements.findIndex((statement) => `${statement.i}` === entries.get("at"));
  const variable = method.names.indexOf(entries.get("variable"));
  select({ method, at: Math.max(at, 0), variable: variable < 0 ? undefined : variable, fold: entries.has("fold") }, "center");
}

function select(changes, scroll = "nearest") {
  const before = selection;
  selection = { ...selection, ...changes };
  history.replaceState(null, "", address(selection));
  if (selection.method !== before.method) showMethod();
  if (["method", "variable", "fold"].some((key) => selection[key] !== before[key])) highlight();
  const row = byId("code").children[selection.at];
  byId("code").querySelector('[aria-selected="true"]')?.setAttribute("aria-selected", false);
  row.setAttribute("aria-selected", true);
  byId("code").setAttribute("aria-activedescendant", row.id);
  row.hidden = false;
  row.firstChild.scrollIntoView({ block: scroll });
  showAliases();
}

function showTree() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = data.methods.filter((method) => words.every((word) => `${method.class}.${method.member}`.toLowerCase().includes(word)));
  const link = (method) => {
    const made = element("a", { href: address({ method, at: 0 }), title: method.name }, method.member);
    if (method === selection.method) made.setAttribute("aria-current", "page");
    return made;
  };
  const branch = ([name, members]) => {
    const dot = name.lastIndexOf(".");
    const summary = element("summary", { title: name }, name.slice(dot + 1) || "methods", element("small", {}, name.slice(0, Math.max(dot, 0))));
    const details = element("details", { open: words.length > 0 || name === selection.method.class }, summary);
    // A closed class has no links yet, which keeps a large program quick.
    const fill = () => details.open && details.children.length === 1 && members.toSorted((a, b) => a.member.localeCompare(b.member)).forEach((it) => details.append(link(it)));
    details.addEventListener("toggle", fill);
    fill();
    return details;
  };
  const shown = words.length ? found.slice(0, MAX_FOUND) : found;
  const notes = found.length === 0 ? [note("No method matches.")] : shown.length < found.length ? [note(`${found.length - shown.length} more match.`)] : [];
  byId("tree").replaceChildren(...[...Map.groupBy(shown, (method) => method.class)].map(branch), ...notes);
}

function showMethod() {
  const { method } = selection;
  method.isPrimitive ??= new Set(method.primitives);
  const token = (it) => {
    if (typeof it === "string") return it;
    const span = element("span", { className: method.isPrimitive.has(it) ? "primitive" : "variable", title: method.names[it] }, label(it));
    span.dataset.name = it;
    return span;
  };
  const rows = document.createDocumentFragment();
  method.statements.forEach((statement, at) => {
    const row = element("div", { id: `statement-${at}`, className: `row${statement.p && at ? " starts-block" : ""}`, role: "option" });
    row.append(element("span", { className: "index", title: "index" }, statement.i), element("span", { className: "line", title: "source line" }, statement.l ? `L${statement.l}` : ""));
    row.append(element("span", { className: "text" }, ...statement.t.map(token)));
    if (statement.r) row.append(element("span", { className: "repeat", title: "This load repeats a value that is already held" }, `repeats ${label(statement.r[0])}`));
    row.dataset.at = at;
    rows.append(row);
  });
  byId("code").replaceChildren(rows);
  byId("method").replaceChildren(element("small", {}, method.class && `${method.class}.`), method.member);
  byId("method").title = method.name;
  document.title = `${method.member} · mustalias`;
  showTree();
  byId("tree").querySelector("[aria-current]")?.scrollIntoView({ block: "nearest" });
}

// On each line, marks the variables that must alias the chosen one right after that line.
function highlight() {
  const { method, variable, fold } = selection;
  const state = new State();
  let isAfterFold = false;
  byId("fold").checked = fold;
  byId("fold").disabled = variable === undefined;
  [...byId("code").children].forEach((row, at) => {
    state.apply(method.statements[at]);
    for (const span of row.querySelectorAll(".variable")) {
      const name = Number(span.dataset.name);
      span.classList.toggle("chosen", name === variable);
      span.classList.toggle("alias", name !== variable && state.members.has(name) && state.members.get(name) === state.members.get(variable));
    }
    row.hidden = fold && variable !== undefined && !row.querySelector(".alias, .chosen");
    row.classList.toggle("after-fold", isAfterFold);
    isAfterFold = row.hidden;
  });
}

function list(items) {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more`] : [];
  return element("ul", {}, ...[...items.slice(0, MAX_LISTED), ...more].map((item) => element("li", {}, item)));
}

function reasonFor(pair, statement, before) {
  const causes = statement.w ?? [];
  const ofWays = causes.find((cause) => ["loop", "handler", "join"].includes(cause));
  const assigned = `${statement.t[1]}`.startsWith(" = ") ? statement.t[0] : undefined;
  if (ofWays && !before.every((state) => state.holds(pair))) return ofWays;
  if (pair.some(([root]) => root === assigned)) return "assignment";
  return causes.at(-1) ?? "assignment";
}

function showAliases() {
  const { method, at, variable } = selection;
  const statement = method.statements[at];
  const state = State.after(method, at);
  const before = (statement.p?.[0] ?? [at - 1]).map((position) => State.after(method, position));
  const added = state.pairsMissingFrom(before.length ? before : [new State()]);
  const ended = new Map(before.flatMap((it) => it.pairsMissingFrom([state])).map((pair) => [pair.join(" "), pair]));
  const pairText = (pair) => pair.map(pathText).join(" ~ ");

  const text = statement.t.map((token) => (typeof token === "string" ? token : label(token))).join("");
  byId("after").replaceChildren(element("small", {}, `Aliases after ${statement.i}`), element("code", { title: text }, text));
  const key = (path) => (path.length === 1 ? path[0] : `${state.end(path.slice(0, -1)).slice(1, -1)}.${path.at(-1)}`);
  const isFirstAlias = (path) => before.every((it) => !it.members.has(path[0]) || path.length > 1);
  const areNew = new Set(added.flatMap(([path, first]) => (isFirstAlias(first) ? [path, first] : [path])).map(key));
  const pictures = drawGraph(state, { label, chosen: variable, areNew });
  byId("graph").replaceChildren(...(pictures.length ? pictures : [note("Nothing is known to be aliased here.")]));
  (byId("graph").querySelector(".new") ?? byId("graph").querySelector(".chosen"))?.scrollIntoView({ block: "nearest", inline: "nearest" });

  const aliases = (state.waysIn().get(state.members.get(variable)) ?? []).filter((path) => `${path}` !== `${variable}`);
  const ofVariable = () => [element("h3", {}, `Must-aliases of ${label(variable)}`), aliases.length ? element("ul", {}, element("li", {}, aliases.map(pathText).join(", "))) : note("None here.")];
  byId("aliases").replaceChildren(...(variable === undefined ? [] : ofVariable()));
  byId("added").replaceChildren(element("h3", {}, "Added"), added.length ? list(added.map(pairText)) : note("Nothing."));
  const reasons = [...Map.groupBy(ended.values(), (pair) => reasonFor(pair, statement, before))];
  const explained = reasons.flatMap(([reason, pairs]) => [note(`Because ${REASONS[reason]}:`), list(pairs.map(pairText))]);
  byId("ended").replaceChildren(element("h3", {}, "Ended"), ...(explained.length ? explained : [note("Nothing.")]));
}

function stepTo(direction, isWanted = () => true) {
  const rows = byId("code").children;
  for (let at = selection.at + direction; rows[at]; at += direction) {
    if (!rows[at].hidden && isWanted(selection.method.statements[at], at)) return select({ at });
  }
}

function stepVariable(direction) {
  const variables = [...new Set(variablesIn(selection.method.statements[selection.at]))];
  const current = variables.indexOf(selection.variable);
  if (variables.length) select({ variable: variables.at(current < 0 ? Math.min(direction, 0) : (current + direction) % variables.length) });
}

function stepInTree(direction) {
  const stops = [byId("search"), ...byId("tree").querySelectorAll("summary, [open] a")];
  stops[stops.indexOf(document.activeElement) + direction]?.focus();
}

const CODE_KEYS = {
  ArrowDown: () => stepTo(1),
  ArrowUp: () => stepTo(-1),
  j: () => stepTo(1),
  k: () => stepTo(-1),
  PageDown: () => stepTo(1, (_, at) => at >= Math.min(selection.at + 20, selection.method.statements.length - 1)),
  PageUp: () => stepTo(-1, (_, at) => at <= Math.max(selection.at - 20, 0)),
  Home: () => select({ at: 0 }),
  End: () => select({ at: selection.method.statements.length - 1 }),
  ArrowRight: () => stepVariable(1),
  ArrowLeft: () => stepVariable(-1),
  r: () => stepTo(1, (statement) => statement.r),
  f: () => select({ fold: !selection.fold }, "center"),
  Escape: () => select({ variable: undefined, fold: false }),
  "/": () => byId("search").select(),
};
const TREE_KEYS = { ArrowDown: () => stepInTree(1), ArrowUp: () => stepInTree(-1), Escape: () => byId("code").focus() };
const SEARCH_KEYS = { ...TREE_KEYS, Enter: () => byId("tree").querySelector("a")?.click() };

document.addEventListener("keydown", (event) => {
  const keys = event.target === byId("search") ? SEARCH_KEYS : byId("tree").contains(event.target) ? { ...TREE_KEYS, "/": CODE_KEYS["/"] } : CODE_KEYS;
  if (event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
  event.preventDefault();
  if (event.key === "/") byId("search").focus();
  keys[event.key]();
});
byId("code").addEventListener("click", ({ target }) => {
  const [row, span] = [target.closest(".row"), target.closest(".variable")];
  if (row) select({ at: Number(row.dataset.at), ...(span && { variable: Number(span.dataset.name) }) });
});
byId("graph").addEventListener("click", ({ target }) => target.matches(".member") && select({ variable: Number(target.dataset.name) }));
byId("tree").addEventListener("click", ({ target }) => target.matches("a") && byId("code").focus());
byId("search").addEventListener("input", showTree);
byId("fold").addEventListener("change", () => select({ fold: byId("fold").checked }, "center"));
window.addEventListener("hashchange", followAddress);

byId("title").textContent = data.title;
byId("settings").textContent = data.settings;
followAddress();
byId("code").focus();
