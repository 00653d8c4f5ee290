// The classes and methods, narrowed by the search.

const MAX_FOUND = 300;

let branches = new Map();

function showTree(current) {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = data.methods.filter((method) => words.every((word) => `${method.class}.${method.member}`.toLowerCase().includes(word)));
  const link = (method) => {
    const made = element("a", { href: address({ method }), title: method.name }, method.member);
    if (method.redundant.length) made.dataset.redundant = method.redundant.length;
    made.classList.toggle("has-findings", method.findings.length > 0);
    return made;
  };
  const branch = ([name, members]) => {
    const dot = name.lastIndexOf(".");
    const summary = element("summary", { title: name }, name.slice(dot + 1) || "methods", element("small", {}, name.slice(0, Math.max(dot, 0))));
    const details = element("details", { open: words.length > 0 || name === "" }, summary);
    // A closed class has no links yet, which keeps a large program quick.
    const fill = () => details.open && details.children.length === 1 && members.toSorted((a, b) => a.member.localeCompare(b.member)).forEach((it) => details.append(link(it)));
    details.addEventListener("toggle", fill);
    fill();
    return [name, Object.assign(details, { fill })];
  };
  const shown = words.length ? found.slice(0, MAX_FOUND) : found;
  const notes = found.length === 0 ? [note("No method matches.")] : shown.length < found.length ? [note(`${found.length - shown.length} more match.`)] : [];
  branches = new Map([...Map.groupBy(shown, (method) => method.class)].map(branch));
  byId("tree").replaceChildren(...branches.values(), ...notes);
  markInTree(current);
}

function markInTree(current) {
  byId("tree").querySelector("[aria-current]")?.removeAttribute("aria-current");
  const branch = branches.get(current?.class);
  if (!branch) return;
  branch.open = true;
  branch.fill();
  const link = [...branch.children].find((it) => it.title === current.name);
  link?.setAttribute("aria-current", "page");
  link?.scrollIntoView({ block: "nearest" });
}

function stepInTree(direction) {
  const stops = [byId("search"), ...byId("tree").querySelectorAll("summary, [open] a")];
  stops[stops.indexOf(document.activeElement) + direction]?.focus();
}
