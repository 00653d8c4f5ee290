// The selection as an address, and as entries of the browser's history.

const VIEWS = ["source", "statements", "instructions"];
const RETRY_MS = 1000;

// The address that the page last showed or wrote. While it differs from the browser's, a method is loading.
let followed;

// A place is a method's number, an instruction's index, its line, and how many later statements share the index.
function placeOf(method, at) {
  const { i, l } = method.statements[at];
  return [method.number, i, l, method.statements.filter((it, other) => other > at && it.i === i).length];
}

// -1 if the method has no such statement.
function positionOf(method, index, back) {
  return [...method.statements.keys()].filter((at) => `${method.statements[at].i}` === `${index}`).at(-1 - back) ?? -1;
}

function address({ method, at, variable, view, fold }, [, index, , back] = at === undefined ? [] : placeOf(method, at)) {
  const entries = { method: method.name, at: index, back: back || undefined, variable: method.names?.[variable], view, fold: fold ? 1 : undefined };
  return `#${new URLSearchParams(Object.entries(entries).filter(([, value]) => value !== undefined))}`;
}

// The selection that an address names, and the `problem` with what it names in vain.
async function selectionAt(hash) {
  const entries = new URLSearchParams(hash.slice(1));
  const method = data.byName.get(entries.get("method"));
  if (!method) return { problem: hash && `This report has no method ${entries.get("method") ?? `for the address ${hash}`}.` };
  await load(method);
  const at = entries.has("at") ? positionOf(method, entries.get("at"), Number(entries.get("back"))) : 0;
  const [variable, view] = [method.names.indexOf(entries.get("variable")), VIEWS.indexOf(entries.get("view"))];
  const lacking = [["at", at, "instruction"], ["variable", variable, "variable"], ["view", view, "view"]].filter(([key, found]) => entries.has(key) && found < 0);
  const problem = lacking.map(([key, , what]) => `This method has no ${what} ${entries.get(key)}.`).join(" ");
  return { method, at: Math.max(at, 0), variable: variable < 0 ? undefined : variable, view: VIEWS[view], fold: entries.has("fold"), problem };
}

// Browsers limit how often a page may do this, and a key that is held down gets there.
function writeAddress(hash, isNewEntry) {
  clearTimeout(writeAddress.retry);
  try {
    if (hash !== location.hash) history[isNewEntry ? "pushState" : "replaceState"](null, "", hash);
  } catch (error) {
    if (error.name !== "SecurityError") throw error;
  }
  const written = (followed = location.hash);
  if (written !== hash) writeAddress.retry = setTimeout(() => location.hash === written && writeAddress(hash, isNewEntry), RETRY_MS);
}
