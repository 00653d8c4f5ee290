// Finds where a file's methods and lambdas are declared. Class files tell only the lines that have code.

const LAMBDA = /^lambda\$(?:.*\$)?(\d+)\(/;
const NESTING = new Map([["(", 1], ["[", 1], ["{", 1], [")", -1], ["]", -1], ["}", -1]]);

// Gives each token of a declaration the innermost method as its `owner`, and the `parameter` that it names.
// A method whose head stands above its code gets that `headLine`.
function markDeclarations(file) {
  if (file.isMarked) return;
  file.isMarked = true;
  const code = file.lines.flatMap((tokens, at) => tokens.filter(isCode).map((token) => Object.assign(token, { line: at + 1 })));
  const methods = file.methods.filter(hasSource);
  const [arrows, linesWithCode] = [arrowsIn(code), new Set(methods.flatMap((it) => [...it.lineEnds.keys()]))];
  const extentOf = (method) => (LAMBDA.test(method.member) ? arrowOf(method, methods, arrows) : headOf(method, code, linesWithCode));
  const declared = methods.map((method) => ({ method, ...extentOf(method) })).filter((it) => it.end);
  for (const { method, start, body, end } of declared.sort((a, b) => a.start - b.start)) {
    const parameters = new Map(parametersOf(method).map((name) => [sourceName(method.names[name]), name]));
    if (code[start].line < firstLine(method) && parameters.size) method.headLine = code[start].line;
    for (let at = start; at < end; at++) {
      const name = code[at - 1]?.text !== "." && code[at + 1]?.text !== "(" ? parameters.get(code[at].text) : undefined;
      // A variable with several versions is known only in the head.
      Object.assign(code[at], { owner: method, parameter: at < body || method.labels[name] === code[at].text ? name : undefined });
    }
  }
}

const isCode = ({ kind }) => kind !== "space" && kind !== "comment";
const firstLine = (method) => method.statements.find((it) => it.l)?.l;

// The statements that give `this` and the parameters to their variables.
const entryOf = (method) => [...method.statements.keys()].filter((at) => takesFormal(method, method.statements[at]));
const parametersOf = (method) => entryOf(method).map((at) => assignedBy(method.statements[at]));

// The bracket that matches the one at `from`, or a position just outside the code.
function matching(code, from, direction = 1) {
  let at = from;
  for (let depth = 0; code[at] && (depth += NESTING.get(code[at].text) ?? 0) !== 0; ) at += direction;
  return at;
}

// `name(…) {`, on the method's first line or above it with no other code between.
function headOf(method, code, linesWithCode) {
  const [written, line] = [method.member.split("(")[0], firstLine(method)];
  const name = written === "<init>" ? method.class.split(/[.$]/).at(-1) : written;
  for (let at = code.findLastIndex((it) => it.line <= line); at >= 0 && (code[at].line === line || !linesWithCode.has(code[at].line)); at--) {
    if (code[at].text !== name || code[at + 1]?.text !== "(" || [".", "new", "?", "return"].includes(code[at - 1]?.text)) continue;
    const body = matching(code, at + 1) + 1;
    if (!["{", "throws", ":", "="].includes(code[body]?.text)) continue;
    let open = body;
    while (code[open] && !["{", "=", ";"].includes(code[open].text)) open++;
    return { start: at, body, end: code[open]?.text === "{" ? matching(code, open) : body };
  }
}

// Each `… -> …` with the names of its parameters.
function arrowsIn(code) {
  return [...code.keys()].filter((at) => at > 0 && code[at].text === "-" && code[at + 1]?.text === ">").map((body) => {
    const start = code[body - 1].text === ")" ? Math.max(matching(code, body - 1, -1), 0) : body - 1;
    const head = code.slice(start, body);
    const names = head.filter((it, at) => head.length === 1 || (it.text !== "(" && [",", ")"].includes(head[at + 1]?.text))).map((it) => it.text);
    let end = body + 2;
    while (code[end] && !",;)]}".includes(code[end].text)) end = matching(code, end) + 1;
    end = Math.min(end, code.length);
    return { start, body, end, names, lines: [code[start].line, code[end - 1].line] };
  });
}

// A lambda's own parameters come after those that it captures. Lambdas that look alike are numbered in order.
function arrowOf(lambda, methods, arrows) {
  const fitting = (method) => {
    const [line, names] = [firstLine(method), parametersOf(method).map((name) => sourceName(method.names[name]))];
    const fit = arrows.filter((it) => it.lines[0] <= line && line <= it.lines[1] && `${names.slice(names.length - it.names.length)}` === `${it.names}`);
    return fit.filter((it) => fit.every((other) => other.names.length <= it.names.length));
  };
  const own = fitting(lambda);
  const alike = methods.filter((it) => LAMBDA.test(it.member) && firstLine(it) === firstLine(lambda) && fitting(it)[0] === own[0]);
  alike.sort((a, b) => a.member.match(LAMBDA)[1] - b.member.match(LAMBDA)[1]);
  // Compilers differ in whether an inner lambda comes before its outer one.
  const areSideBySide = own.every((it, at) => at === 0 || own[at - 1].end <= it.start);
  return alike.length === 1 ? own.at(-1) : alike.length === own.length && areSideBySide ? own[alike.indexOf(lambda)] : undefined;
}
