// What the page opens on.

const MAX_RANKED = 10;
const CAUSES = { unknown: "unknown code", call: "a call that writes a field", store: "a store", initializer: "a class initialiser", sync: "synchronisation" };

// Each item has a `count`, what to `show`, and maybe a `link` and a `remark`.
function ranking(title, items, ...after) {
  const ranked = items.filter((it) => it.count > 0).sort((a, b) => b.count - a.count).slice(0, MAX_RANKED);
  const row = ({ count, show, link, remark = "" }) => {
    const name = element("td", { title: `${show} ${remark}` }, link ? element("a", link, show) : show, element("small", {}, remark));
    name.style.setProperty("--share", `${(100 * count) / ranked[0].count}%`);
    return element("tr", {}, name, element("td", {}, counted(count)));
  };
  return element("section", {}, element("h3", {}, title), ranked.length ? element("table", {}, ...ranked.map(row)) : note("None."), ...after);
}

// `open(method, isWanted)` shows the first statement that is wanted.
function showOverview(open) {
  const link = (method, isWanted) => ({
    href: address({ method }),
    onclick: (event) => {
      event.preventDefault();
      open(method, isWanted);
    },
  });
  const repeatsIn = (methods) => methods.reduce((sum, it) => sum + it.repeats, 0);
  const classes = [...Map.groupBy(data.methods, (method) => method.class)].filter(([name]) => name);
  const ofClass = ([name, methods]) => {
    const most = methods.reduce((a, b) => (b.repeats > a.repeats ? b : a));
    return { count: repeatsIn(methods), show: shortName(name), remark: name.slice(0, -shortName(name).length - 1), link: link(most, (it) => it.r) };
  };
  const ofMethod = (method) => ({ count: method.repeats, show: method.member, remark: shortName(method.class), link: link(method, (it) => it.r) });
  const ofCulprit = ({ name, cause, count, place }) => ({ count, show: name, remark: CAUSES[cause], link: { href: placeAddress(place) } });
  const totals = { classes: classes.length, methods: data.methods.length, instructions: data.instructions, "pairs of variables": data.pairs, repeats: repeatsIn(data.methods) };
  const total = ([name, count]) => element("div", {}, element("strong", {}, counted(count)), name);
  const advice = data.endings.causes.unknown && data.assumed.length < 2 ? [note("--assume no-reflection,one-thread keeps more, for a program that allows it.")] : [];
  const absent = data.absent.length ? [note("They cost pairs. Name their jars with --classpath."), list(data.absent)] : [note("None.")];
  const sections = [
    ranking("Classes with most repeats", classes.map(ofClass)),
    ranking("Methods with most repeats", data.methods.filter((it) => it.repeats).map(ofMethod)),
    ranking("What ends aliases, by instructions", Object.entries(data.endings.causes).map(([cause, count]) => ({ count, show: CAUSES[cause] })), ...advice),
    ranking("The most frequent of those", data.endings.culprits.map(ofCulprit)),
    element("section", { id: "absent" }, element("h3", {}, `Absent classes (${counted(data.absent.length)})`), ...absent),
  ];
  byId("overview").replaceChildren(
    element("h2", {}, data.title),
    note("Two paths are must-aliases if they are certain to be the same object. A repeat is a load or call whose result is already held."),
    element("div", { id: "totals" }, ...Object.entries(totals).filter(([name, count]) => count || name !== "classes").map(total)),
    element("div", { id: "rankings" }, ...sections),
  );
}
