// A method as rows of statements.
//
// A row of any view has its `element`, its `method`, the statements that it `covers`, and those
// among them that are its `ends`. The view's `hidden` variables have no name in it.

function statementRows(method, view) {
  const folded = view === "statements" ? foldTemporaries(method) : { statements: method.statements.map(({ t }, at) => ({ t, at })), hidden: new Set() };
  const repeats = repeatTexts(method, view);
  const spelled = (token) => {
    if (typeof token === "string") return [token];
    if (typeof token === "number") return [variableSpan(method, token, method.labels[token])];
    // A folded temporary is chosen by the first name in its expression that is its own.
    const own = token.t.findIndex((it) => typeof it === "string" && /[^\s().]/.test(it));
    const [, before, word, after] = own < 0 ? [] : token.t[own].match(/^([.(]?)(".*"|[^()]*)(.*)$/s);
    const span = variableSpan(method, token.variable, word);
    span.classList.toggle("repeated", Boolean(definitionsOf(method).get(token.variable)?.r));
    return token.t.flatMap((it, at) => (at === own ? [before, span, after] : spelled(it)));
  };
  let first = 0;
  const rows = folded.statements.map(({ t, at }) => {
    const { i, l } = method.statements[at];
    const covers = Array.from({ length: at + 1 - first }, (_, offset) => first + offset);
    // A jump names the index of the first instruction that is folded into a row.
    const start = covers.find((it) => method.statements[it].p && it > 0);
    const row = element("div", { className: `row${start ? " starts-block" : ""}` });
    row.append(element("span", { className: "index", title: "index" }, start ? method.statements[start].i : i), element("span", { className: "line", title: "source line" }, l ? `L${l}` : ""));
    const texts = covers.flatMap((it) => repeats.get(it) ?? []);
    row.append(rowContent(t.flatMap(spelled), texts));
    first = at + 1;
    return { element: row, method, covers, ends: [at], repeats: texts };
  });
  return { rows, hidden: folded.hidden };
}

// Puts each temporary that is used once in the place of its use, unless another statement lies between.
function foldTemporaries(method) {
  const uses = Map.groupBy(method.statements.flatMap((it) => variablesOf(it).slice(assignedBy(it) === undefined ? 0 : 1)), (name) => name);
  const [statements, hidden, pending] = [[], new Set(), new Map()];
  const flush = () => {
    statements.push(...[...pending.values()].sort((a, b) => a.at - b.at));
    pending.clear();
  };
  const inline = (token) => {
    if (!pending.has(token) || pending.get(token).uses !== 1) return token;
    const [, head, ...rest] = pending.get(token).t;
    pending.delete(token);
    hidden.add(token);
    return { variable: token, t: [head.slice(3), ...rest] };
  };
  method.statements.forEach((statement, at) => {
    if (statement.p) flush();
    const [assigned, made] = [assignedBy(statement), pending.get(statement.t[0])];
    const isFormal = takesFormal(method, statement);
    const isEmpty = statement.t.every((token) => method.primitives.has(token) || /^( = )?(…|skip)$/.test(token)) && !uses.has(assigned === undefined || method.labels[assigned] === "…" ? -1 : assigned);
    const startsBlock = statement.p && at > 0 && method.statements[at + 1]?.p;
    if (isFormal) hidden.add(statement.t[2]);
    if ((isFormal || isEmpty) && !startsBlock && at + 1 < method.statements.length) return;
    if (made?.t[1].startsWith(" = new ") && `${statement.t[1]}`.startsWith(".<init>(")) {
      const t = [made.t[0], made.t[1] + statement.t[1].slice(".<init>".length), ...statement.t.slice(2).map(inline)];
      return Object.assign(made, { t, at, uses: made.uses - 1 });
    }
    const t = statement.t.map((token, position) => (position === 0 && assigned !== undefined ? token : inline(token)));
    if (method.temporaries.has(assigned) && definitionsOf(method).get(assigned) && !t[1].includes("φ")) {
      return pending.set(assigned, { t, at, uses: uses.get(assigned)?.length ?? 0 });
    }
    flush();
    statements.push({ t, at });
  });
  flush();
  // A result that nothing uses needs no name.
  for (const it of statements.filter(({ t, uses }) => uses === 0 || (method.labels[t[0]] === "…" && `${t.at(-1)}`.endsWith(")")))) {
    hidden.add(it.t[0]);
    it.t = [{ variable: it.t[0], t: [it.t[1].slice(3), ...it.t.slice(2)] }];
  }
  return { statements, hidden };
}
