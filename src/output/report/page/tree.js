// The classes and methods, narrowed by the search.

const MAX_FOUND = 300;

// The element of each class that is listed. A search lists a class twice if only some of its methods fit exactly.
let branches = [];

// How well the words fit a method that has them all. Up to `EXACT`, one of them is its whole name.
const EXACT = 2;
function fit(method, typed) {
  const [name, owner] = [method.member.split("(")[0], shortName(method.class)];
  const exact = [name, method.member, `${owner}.${name}`, `${owner}.${method.member}`, `${method.class}.${name}`, `${method.class}.${method.member}`];
  const [words, lower] = [typed.toLowerCase().split(/\s+/), name.toLowerCase()];
  const tests = [
    exact.includes(typed),
    exact.some((it) => it.toLowerCase() === typed.toLowerCase()) || (words.includes(lower) && words.includes(owner.toLowerCase())),
    words.includes(lower),
    words.includes(owner.toLowerCase()),
    words.some((word) => lower.startsWith(word)),
    words.some((word) => lower.includes(word)),
    true,
  ];
  return tests.indexOf(true);
}

function showTree(current) {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const found = data.methods.filter((method) => words.every((word) => `${method.class}.${method.member}`.toLowerCase().includes(word)));
  const fits = new Map(found.map((method) => [method, words.length ? fit(method, byId("search").value.trim()) : 0]));
  found.sort((a, b) => fits.get(a) - fits.get(b));
  const link = (method) => {
    const made = element("a", { href: address({ method }), title: method.name }, method.member);
    if (method.redundant.length) made.dataset.redundant = method.redundant.length;
    made.classList.toggle("has-findings", method.findings.length > 0);
    return made;
  };
  const branch = (members) => {
    const name = members[0].class;
    const dot = name.lastIndexOf(".");
    const summary = element("summary", { title: name }, name.slice(dot + 1) || "methods", element("small", {}, name.slice(0, Math.max(dot, 0))));
    const details = element("details", { open: words.length > 0 || name === "" }, summary);
    // A closed class has no links yet, which keeps a large program quick.
    const fill = () => details.open && details.children.length === 1 && members.toSorted((a, b) => fits.get(a) - fits.get(b) || a.member.localeCompare(b.member)).forEach((it) => details.append(link(it)));
    details.addEventListener("toggle", fill);
    fill();
    return Object.assign(details, { fill, members });
  };
  const shown = words.length ? found.slice(0, MAX_FOUND) : found;
  const notes = found.length === 0 ? [note("No method matches.")] : shown.length < found.length ? [note(`${found.length - shown.length} more match.`)] : [];
  branches = [...Map.groupBy(shown, (method) => `${fits.get(method) <= EXACT} ${method.class}`).values()].map(branch);
  byId("tree").replaceChildren(...branches, ...notes);
  markInTree(current);
  if (words.length) byId("tree").scrollTop = 0;
}

function markInTree(current) {
  byId("tree").querySelector("[aria-current]")?.removeAttribute("aria-current");
  const branch = branches.find((it) => it.members.includes(current));
  if (!branch) return;
  branch.open = true;
  branch.fill();
  const link = [...branch.children].find((it) => it.title === current.name);
  link?.setAttribute("aria-current", "page");
  link?.scrollIntoView({ block: "nearest" });
}

// On a narrow page the tree is shown only on request.
function unfoldTree(isWanted) {
  byId("browse").ariaExpanded = isWanted;
}

function stepInTree(direction) {
  unfoldTree(true);
  const stops = [byId("search"), ...byId("tree").querySelectorAll("summary, [open] a")];
  stops[stops.indexOf(document.activeElement) + direction]?.focus();
}
