// What the mouse and the keyboard do. All that one can do, the other can.

const isOwn = (row) => row.method === selection.method;
const PAGE_KEYS = { "/": () => byId("search").select(), o: () => (location.hash = ""), "?": () => byId("legend").showModal() };
const CODE_KEYS = {
  ...PAGE_KEYS,
  ArrowDown: () => step(1),
  ArrowUp: () => step(-1),
  j: () => step(1),
  k: () => step(-1),
  PageDown: () => step(20),
  PageUp: () => step(-20),
  Home: () => step(-Infinity, isOwn),
  End: () => step(Infinity, isOwn),
  ArrowRight: () => stepVariable(1),
  ArrowLeft: () => stepVariable(-1),
  r: () => step(1, (row) => row.element.querySelector(".badge")),
  f: () => select({ fold: !selection.fold }, "center"),
  v: () => select({ view: VIEWS[(VIEWS.indexOf(shown.view) + 1) % VIEWS.length] }, "center"),
  Escape: () => select({ variable: undefined, fold: false }),
};
const TREE_KEYS = { ArrowDown: () => stepInTree(1), ArrowUp: () => stepInTree(-1), Escape: () => (unfoldTree(false), byId(selection.method ? "code" : "overview").focus()) };
const SEARCH_KEYS = { ...TREE_KEYS, Enter: () => byId("tree").querySelector("a")?.click() };

// In a panel that scrolls and among the views' buttons, these keys keep their usual meaning.
const LETTER_KEYS = Object.fromEntries(Object.entries(CODE_KEYS).filter(([key]) => key.length === 1));
const PANEL_KEYS = { ...LETTER_KEYS, Escape: () => byId("code").focus() };
const MEMBER_KEYS = { ...PANEL_KEYS, Enter: chooseMember, " ": chooseMember };

function keysAt(target) {
  if (byId("legend").open) return {};
  if (target === byId("search")) return SEARCH_KEYS;
  if (byId("tree").contains(target)) return { ...TREE_KEYS, ...PAGE_KEYS };
  if (!selection.method) return PAGE_KEYS;
  if (target.matches(".member")) return MEMBER_KEYS;
  return target.closest("aside, [type=radio]") ? PANEL_KEYS : CODE_KEYS;
}

function onKey(event) {
  const action = keysAt(event.target)[event.key];
  if (event.ctrlKey || event.metaKey || event.altKey || !action) return;
  event.preventDefault();
  if (event.key === "/") byId("search").focus();
  action(event);
}

function chooseMember({ target }) {
  select({ variable: Number(target.dataset.name) });
}

function onClickInCode({ target }) {
  const [row, span] = [target.closest(".row")?.row, target.closest(".variable")];
  if (span) selectSpan(row, span);
  else if (row?.method) selectRow(row);
}

const started = loadIndex().then(() => {
  document.addEventListener("keydown", onKey);
  byId("code").addEventListener("click", onClickInCode);
  byId("graph").addEventListener("click", (event) => event.target.matches(".member") && chooseMember(event));
  // After a click with the mouse, the arrows go on moving through the code.
  for (const part of document.querySelectorAll("main header, aside")) part.addEventListener("click", ({ detail }) => detail && getSelection().isCollapsed && setTimeout(() => byId("code").focus({ preventScroll: true })));
  byId("whole-labels").addEventListener("change", () => select({}));
  byId("open-legend").addEventListener("click", PAGE_KEYS["?"]);
  byId("search").addEventListener("input", () => (unfoldTree(true), showTree(selection.method)));
  byId("browse").addEventListener("click", () => unfoldTree(byId("browse").ariaExpanded !== "true"));
  byId("fold").addEventListener("change", () => select({ fold: byId("fold").checked }, "center"));
  for (const view of VIEWS) byId(`view-${view}`).addEventListener("change", () => select({ view }, "center"));
  window.addEventListener("hashchange", followAddress);
  byId("title").textContent = data.title;
  attachLeads();
  showTree();
  showOverview();
  return followAddress();
});
