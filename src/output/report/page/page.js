// The selection, and what the page shows of it.

// What the address holds: the method, the statement's position, a variable, the view that was asked
// for, and the folding. Without a method the overview is shown.
let selection = { view: "source" };
// The view's name, its rows and hidden variables, and the selected row.
let shown = {};

async function followAddress() {
  const hash = location.hash;
  const { problem, ...named } = await selectionAt(hash);
  if (hash !== location.hash) return;
  if (named.method) select({ ...named, view: named.view ?? selection.view }, "center", false);
  else leaveMethod();
  tell(problem);
  unfoldTree(false);
  followed = location.hash;
  byId(named.method ? "code" : "overview").focus({ preventScroll: true });
}

function tell(problem) {
  byId("problem").textContent = problem ?? "";
}

function leaveMethod() {
  [selection, shown] = [{ view: selection.view }, {}];
  document.body.className = "on-overview";
  document.title = `${data.title} · mustalias`;
  markInTree();
}

// `rowNumber` names a row by its position, since another method's turn makes the file's rows anew.
// Going to another method adds an entry to the history, unless the browser has just done so.
function select({ rowNumber, ...changes }, scroll = "nearest", addsEntry = true) {
  const before = selection;
  selection = { ...selection, ...(changes.method && changes.method !== before.method && { variable: undefined }), ...changes };
  const { method } = selection;
  const view = selection.view === "source" && !hasSource(method) ? "statements" : selection.view;
  const isNew = method !== before.method || view !== shown.view;
  if (isNew) showMethod(method, view);
  if (isNew || ["variable", "fold"].some((key) => selection[key] !== before[key])) highlight();

  const own = shown.rows.filter((row) => row.method === method);
  const covering = (at) => own.find((row) => row.covers.includes(at));
  shown.row?.element.setAttribute("aria-selected", false);
  const asked = shown.rows.findLast((row, number) => number <= rowNumber && row.method === method);
  shown.row = asked ?? (!isNew && shown.row.ends.includes(selection.at) ? shown.row : (covering(selection.at) ?? own[0]));
  const { ends, element: row } = shown.row;
  selection.at = endAfter(shown.row, selection.at);
  writeAddress(address(selection), addsEntry && method !== before.method);
  tell();
  row.setAttribute("aria-selected", true);
  byId("code").setAttribute("aria-activedescendant", row.id);
  row.hidden = false;
  row.firstChild.scrollIntoView({ block: scroll });
  const refocus = focusKeeper();
  showHeading(shown.row, selection, (at) => select({ at }));
  showDetails(shown.row, shown.hidden, { ...selection, view });
  refocus();
}

// The side panel is made anew for each selection. This gives the focus to the control that takes the focused one's place.
function focusKeeper() {
  const [panel, focused] = [document.querySelector("aside"), document.activeElement];
  const key = focused.dataset?.control;
  const successor = () => [...panel.querySelectorAll("[data-control]")].find((it) => it.dataset.control === key);
  return () => focused.isConnected || (successor() ?? byId("code")).focus({ preventScroll: true });
}

const selectRow = (row, changes) => select({ rowNumber: shown.rows.indexOf(row), method: row.method, at: Infinity, ...changes });

function showMethod(method, view) {
  shown = { view, ...(view === "source" ? sourceRows(method) : statementRows(method, view)) };
  for (const [at, row] of shown.rows.entries()) {
    if (row.element.row) continue;
    Object.assign(row.element, { id: `row-${at}`, role: "option", row });
    row.element.querySelector(".badges").prepend(...leadsOn(row, "findings").map((lead) => leadBadge("findings", lead)));
  }
  document.body.className = "";
  showRows(shown.rows.map((row) => row.element));
  byId("method").replaceChildren(element("small", {}, method.class && `${method.class}.`), method.member);
  byId("hints").textContent = hintsFor(method, view).join(" ");
  byId("method").title = method.name;
  byId(`view-${view}`).checked = true;
  byId("view-source").disabled = !hasSource(method);
  document.title = `${method.member} · mustalias`;
  markInTree(method);
}

// Rows that are there already stay, which spares laying out a long file again.
function showRows(rows) {
  const [code, scrolled] = [byId("code"), byId("code").scrollTop];
  if (rows.some((row) => row.isConnected)) {
    [...code.children].forEach((old, at) => old === rows[at] || old.replaceWith(rows[at]));
  } else {
    code.replaceChildren();
    rows.forEach((row) => code.append(row));
  }
  code.scrollTop = scrolled;
}

// On each row, marks the variables that must alias the chosen one at every end of that row.
function highlight() {
  const { method, variable, fold } = selection;
  const ending = Map.groupBy(shown.rows.filter((row) => row.method === method).flatMap((row) => row.ends.map((end) => [end, row])), ([end]) => end);
  const [state, refuted] = [new State(), new Set()];
  const spansOf = (row) => (row.spans ??= [...row.element.querySelectorAll(".variable")]).filter((span) => span.method === method);
  for (const span of byId("code").querySelectorAll(".chosen, .alias")) span.classList.remove("chosen", "alias");
  method.statements.forEach((statement, at) => {
    state.apply(statement);
    const isEqual = (span) => state.members.has(variable) && state.members.get(span.variable) === state.members.get(variable);
    for (const [, row] of ending.get(at) ?? []) spansOf(row).forEach((span) => isEqual(span) || refuted.add(span));
  });
  let isAfterFold = false;
  for (const row of shown.rows) {
    for (const span of variable === undefined ? [] : spansOf(row)) {
      span.classList.toggle("chosen", span.variable === variable);
      span.classList.toggle("alias", row.method === method && span.variable !== variable && !refuted.has(span));
    }
    row.element.hidden = Boolean(fold) && variable !== undefined && !row.element.querySelector(".alias, .chosen");
    row.element.classList.toggle("after-fold", isAfterFold);
    isAfterFold = row.element.hidden;
  }
  byId("fold").checked = fold;
  byId("fold").disabled = variable === undefined;
}

// Moves over `count` rows that have code, or as many as there are.
function step(count, isWanted = () => true) {
  const at = shown.rows.indexOf(shown.row);
  const onward = count > 0 ? shown.rows.slice(at + 1) : shown.rows.slice(0, at).reverse();
  const row = onward.filter((it) => it.method && !it.element.hidden && isWanted(it)).slice(0, Math.abs(count)).at(-1);
  if (row) selectRow(row);
}

// A line may have variables of several methods, such as those of a lambda.
function stepVariable(direction) {
  const isSame = (a) => (b) => a.method === b.method && a.variable === b.variable;
  const spans = [...shown.row.element.querySelectorAll(".variable")].filter((span, at, all) => all.findIndex(isSame(span)) === at);
  const current = spans.findIndex(isSame(selection));
  if (spans.length) selectSpan(shown.row, spans.at(current < 0 ? Math.min(direction, 0) : (current + direction) % spans.length));
}

function selectSpan(row, { method, variable }) {
  const staysAtEnd = row === shown.row && method === selection.method;
  selectRow(row, { method, variable, ...(staysAtEnd && { at: selection.at }) });
}
