// Links to places, and lists that may be too long to show at once.

const MAX_LISTED = 40;

const shortName = (name) => name.slice(name.lastIndexOf(".") + 1);
const methodName = (method) => (method.class ? `${shortName(method.class)}.${method.member.split("(")[0]}` : method.member);
const placeAddress = (place) => address({ method: data.methods[place[0]] }, place);

// A method that the page does not hold is given by its name, and gets no link.
function placeLink(place) {
  const [method, index, line] = [data.methods[place[0]], place[1], place[2]];
  const text = `${typeof place[0] === "string" ? place[0] : methodName(method)} (${line ? `line ${line}` : `at ${index}`})`;
  return typeof place[0] === "string" ? element("span", {}, text) : element("a", { href: placeAddress(place) }, text);
}

// Each step is a place, and what happens there.
const stepList = (steps) => element("ol", { className: "steps" }, ...steps.map(([place, text]) => element("li", {}, placeLink(place), " ", text)));

// Shows the `first` items, and further ones on request. `contentOf` gives what an item's entry holds.
function list(items, contentOf = (item) => [item], first = MAX_LISTED) {
  const [entries, more] = [element("ul", {}), element("button", { className: "show-more" })];
  const extend = (count) => {
    const from = entries.children.length;
    entries.append(...items.slice(from, from + count).map((item) => element("li", {}, ...contentOf(item))));
    const left = items.length - entries.children.length;
    Object.assign(more, { hidden: left === 0, textContent: `Show more (${counted(left)} left)` });
    return entries.children[from];
  };
  more.onclick = () => Object.assign(extend(Math.min(2 * entries.children.length, 500)), { tabIndex: -1 }).focus();
  extend(first);
  return element("div", {}, entries, ...(more.hidden ? [] : [more]));
}
