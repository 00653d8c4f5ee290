// Unpacks the data, and has what every part of the page needs. Names only ever become text nodes.

const byId = (id) => document.getElementById(id);
const note = (text) => element("p", { className: "note" }, text);
const counted = (count) => count.toLocaleString("en");

// The index, with an entry for each method. `load` adds the rest to it.
let data;
const chunks = new Map();

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function unpacked(name) {
  const bytes = Uint8Array.from(atob(byId(`chunk-${name}`).textContent), (character) => character.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function loadIndex() {
  data = await unpacked("index");
  data.methods = data.methods.map(([name, className, member, chunk, repeats, lacksNames], number) => ({ number, name, class: className, member, chunk, repeats, lacksNames }));
  data.byName = new Map(data.methods.map((method) => [method.name, method]));
}

// Gives a method, and the others of its file, their statements.
function load({ chunk }) {
  const fill = (file) => {
    const entries = data.methods.filter((method) => method.chunk === chunk);
    file.methods = file.methods.map((rest, at) => Object.assign(entries[at], rest, prepared(rest), { file }));
  };
  if (!chunks.has(chunk)) chunks.set(chunk, unpacked(chunk).then(fill));
  return chunks.get(chunk);
}

// Doop adds a line to a variable's name and SSA a version. Variables of one name are numbered instead.
function prepared({ names, variableCount, primitives, temporaries, lineEnds, statements }) {
  const labels = [...names];
  const subscript = (number) => [...`${number}`].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join("");
  for (const [name, versions] of Map.groupBy(names.slice(0, variableCount).keys(), (it) => sourceName(names[it]))) {
    versions.forEach((it, number) => (labels[it] = versions.length === 1 ? name : name + subscript(number + 1)));
  }
  // Without debug information, `this` has only its slot for a name.
  const ofSlot = statements.filter((it) => labels[assignedBy(it)] === "l0");
  if (ofSlot.length === 1 && names[ofSlot[0].t[2]] === "@this") labels[ofSlot[0].t[0]] = "this";
  return { labels, primitives: new Set(primitives), temporaries: new Set(temporaries), lineEnds: new Map(lineEnds) };
}

const sourceName = (name) => name.split(/#_|_\$\$A_/)[0];
const assignedBy = ({ t }) => (typeof t[0] === "number" && `${t[1]}`.startsWith(" = ") ? t[0] : undefined);
const takesFormal = (method, it) => assignedBy(it) !== undefined && it.t.length === 3 && /^@(this|parameter)/.test(method.names[it.t[2]] ?? "");
const variablesOf = ({ t }) => t.filter((token) => typeof token === "number");

function variableSpan(method, name, ...children) {
  const span = element("span", { className: method.primitives.has(name) ? "primitive" : "variable", title: method.names[name] }, ...children);
  return Object.assign(span, { method, variable: name });
}

// What a variable holds, for people. A temporary is known by its expression and its place.
function described(method, name, view) {
  const statement = view !== "instructions" && method.temporaries.has(name) && definitionsOf(method).get(name);
  const move = statement === undefined && method.statements.find((it) => it.t.length === 3 && it.t[2] === name && assignedBy(it) !== undefined);
  if (move) return `${definitionsOf(method).get(move.t[0]) ? "" : "the given "}${method.labels[move.t[0]]}`;
  return statement ? `${expression(method, name)} ${statement.l ? `of line ${statement.l}` : `at ${statement.i}`}` : method.labels[name];
}

function expression(method, name, depth = 3) {
  const statement = method.temporaries.has(name) && definitionsOf(method).get(name);
  if (!statement) return method.labels[name];
  return depth ? statement.t.slice(1).map((token) => (typeof token === "string" ? token : expression(method, token, depth - 1))).join("").slice(3) : "…";
}

// The one statement that assigns each variable, or null if there are several.
function definitionsOf(method) {
  method.definitions ??= new Map([...Map.groupBy(method.statements, assignedBy)].map(([name, all]) => [name, all.length === 1 ? all[0] : null]));
  return method.definitions;
}

// A repeat names what it repeats by a variable of the source, if one holds that.
function repeatTexts(method, view) {
  const [texts, state] = [new Map(), new State()];
  method.statements.forEach((statement, at) => {
    if (!method.repeats) return;
    state.apply(statement);
    if (!statement.r) return;
    const [assigned, node] = [assignedBy(statement), state.members.get(statement.r[0])];
    const isNamed = ([name, its]) => its === node && name !== assigned && name < method.variableCount && !method.temporaries.has(name);
    const earlier = (view === "instructions" ? undefined : [...state.members].find(isNamed)?.[0]) ?? statement.r[0];
    texts.set(at, `repeats ${described(method, earlier, view)}`);
  });
  return texts;
}

// A row's code and then its badges, which wrap with it so that they cover nothing.
// One badge tells of all its repeats. Of nested ones, the last is the outermost.
function rowContent(code, repeats) {
  const all = [...new Set(repeats)];
  const badge = all.length ? [element("span", { className: "badge repeat" }, all.length > 1 ? `${all.at(-1)}, +${all.length - 1}` : all[0])] : [];
  const content = element("div", { className: "content" }, element("span", { className: "text" }, ...code), element("span", { className: "badges" }, ...badge));
  content.style.setProperty("--indent", `${content.textContent.match(/^\s*/)[0].replaceAll("\t", "    ").length}ch`);
  return content;
}
