// A source file as rows. Class files give no columns, so a word is tied to its variable by its name
// and its order on the line, and stays plain where that is in doubt.

const TOKEN = /\/\*[^]*?(?:\*\/|$)|\/\/.*|"""[^]*?(?:"""|$)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|[\p{L}\p{N}_$]+|[=!<>+\-*\/&|^%]=|[^\S\n]+|[^]/gu;
const KEYWORDS = new Set(
  `abstract assert boolean break byte case catch char class continue default do double else enum extends false final finally float for if
  implements import instanceof int interface long native new null package private protected public record return short static super switch
  synchronized throw throws transient true try var void volatile while`.split(/\s+/),
);

function hasSource({ file, lineEnds }) {
  file.lines ??= file.source === null ? [] : tokenized(file.source);
  return lineEnds.size > 0 && [...lineEnds.keys()].every((line) => line <= file.lines.length);
}

// The tokens of each line, each with its `text` and `kind`.
function tokenized(source) {
  const lines = [[]];
  for (const [text] of source.replace(/\r\n?/g, "\n").matchAll(TOKEN)) {
    const kind = /^\/[*/]/.test(text) ? "comment" : /^["']/.test(text) ? "string" : KEYWORDS.has(text) ? "keyword" : /^\s/.test(text) ? "space" : "code";
    text.split("\n").forEach((piece, at) => {
      if (at > 0) lines.push([]);
      if (piece) lines.at(-1).push({ text: piece, kind });
    });
  }
  return lines;
}

// The variable of each token of a line that has one. `statements` are those on the line, in order.
function tiedWords(method, tokens, statements) {
  const code = tokens.filter(isCode);
  const mentioned = Map.groupBy(new Set(statements.flatMap(variablesOf)), (name) => sourceName(method.names[name]));
  const assigned = new Set(statements.map(assignedBy));
  const [tied, members] = [new Map(), []];
  code.forEach((token, at) => {
    const next = code[at + 1]?.text;
    const versions = code[at - 1]?.text !== "." && next !== "(" && mentioned.get(token.text);
    const fitting = versions && (versions.length === 1 ? versions : versions.filter((name) => assigned.has(name) === (next === "=")));
    if (!versions) members.push({ token, word: token.text + ("(=".includes(next) ? next : ""), done: next === "(" ? closing(code, at + 1) : at });
    else if (fitting.length === 1) tied.set(token, fitting[0]);
  });
  const written = Map.groupBy(members.sort((a, b) => a.done - b.done), (it) => it.word);
  for (const [word, reads] of Map.groupBy(statements.filter((it) => it.s), (it) => it.s[0])) {
    const isClear = written.get(word)?.length === reads.length && (reads.length === 1 || (!word.endsWith("=") && written.get(word).at(-1).done < Infinity));
    if (isClear) reads.forEach(({ s: [, name] }, at) => name !== null && tied.set(written.get(word)[at].token, name));
  }
  return tied;
}

// A call runs when its parenthesis closes.
function closing(code, open) {
  for (let [at, depth] = [open, 0]; at < code.length; at++) {
    depth += (code[at].text === "(") - (code[at].text === ")");
    if (depth === 0) return at;
  }
  return Infinity;
}

// The methods with code on each line, the current one first, each with its `own` statements there.
// The head of a method stands for its entry.
function sharesByLine(current) {
  const methods = [current, ...current.file.methods.filter((it) => it !== current && hasSource(it))];
  const shares = methods.flatMap((method) => {
    method.byLine ??= Map.groupBy(method.statements.keys(), (at) => method.statements[at].l);
    const repeats = (method.repeatsInSource ??= repeatTexts(method, "source"));
    const ofCode = [...method.lineEnds].map(([line, ends]) => {
      const own = method.byLine.get(line);
      return { method, line, own, ends: ends.length ? ends : own, texts: own.flatMap((at) => repeats.get(at) ?? []) };
    });
    const entry = method.headLine && !method.lineEnds.has(method.headLine) && entryOf(method);
    return entry ? [...ofCode, { method, line: method.headLine, own: entry, ends: entry.slice(-1), texts: [], isHead: true }] : ofCode;
  });
  const rank = ({ method, isHead }) => (method === current ? 0 : isHead ? 2 : 1);
  return Map.groupBy(shares.sort((a, b) => rank(a) - rank(b)), (it) => it.line);
}

// The element of each token on a line that names a variable, of whichever method it stands in.
function variableSpans(tokens, shares) {
  const spans = new Map();
  for (const { method, own, isHead } of shares) {
    const statements = isHead ? [] : own.map((at) => method.statements[at]);
    const isOthers = ({ owner }) => owner !== method && shares.some((it) => it.method === owner);
    const repeated = new Set(statements.filter((it) => it.r).map((it) => it.s?.[1]));
    for (const [token, name] of tiedWords(method, tokens.filter((it) => !isOthers(it)), statements)) {
      if (spans.has(token)) continue;
      spans.set(token, variableSpan(method, name, token.text));
      spans.get(token).classList.toggle("repeated", repeated.has(name) && token.text !== sourceName(method.names[name]));
    }
  }
  for (const token of tokens.filter((it) => it.parameter !== undefined && !spans.has(it))) spans.set(token, variableSpan(token.owner, token.parameter, token.text));
  return spans;
}

// The whole file. A line that several methods share is the current one's, or else the first's.
// Within a file, only the rows of the method that is left and of the new one are made anew.
function sourceRows(current) {
  const { file } = current;
  markDeclarations(file);
  const [byLine, changing] = [sharesByLine(current), [current, file.current]];
  file.current = current;
  file.rows = file.lines.map((tokens, at) => {
    const shares = byLine.get(at + 1) ?? [];
    if (file.rows && !shares.some((it) => changing.includes(it.method))) return file.rows[at];
    const [{ method, own = [], ends = [] } = {}] = shares;
    const [spans, repeats] = [variableSpans(tokens, shares), shares.flatMap((it) => it.texts)];
    const spelled = (token) => spans.get(token) ?? (token.kind === "code" || token.kind === "space" ? token.text : element("span", { className: token.kind }, token.text));
    const row = element("div", { className: `row source${method === current ? " own" : ""}` }, element("span", { className: "index" }, at + 1));
    row.append(rowContent(tokens.map(spelled), repeats));
    return { element: row, method, sharers: shares.map((it) => it.method), covers: [...own, ...ends], ends, line: at + 1, repeats };
  });
  return { rows: file.rows, hidden: current.temporaries };
}
