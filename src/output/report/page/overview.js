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

function showOverview() {
  const classes = [...Map.groupBy(data.methods, (method) => method.class)].filter(([name]) => name);
  const toFirstRead = ({ redundant: [first] }) => first && { href: placeAddress(first.place) };
  const ofClass = ([name, methods]) => {
    const most = methods.reduce((a, b) => (b.redundant.length > a.redundant.length ? b : a));
    const count = methods.reduce((sum, it) => sum + it.redundant.length, 0);
    return { count, show: shortName(name), remark: name.slice(0, -shortName(name).length - 1), link: toFirstRead(most) };
  };
  const ofMethod = (method) => ({ count: method.redundant.length, show: method.member, remark: shortName(method.class), link: toFirstRead(method) });
  const ofCulprit = ({ name, cause, count, place }) => ({ count, show: name, remark: CAUSES[cause], link: { href: placeAddress(place) } });
  const totals = { classes: classes.length, methods: data.methods.length, instructions: data.instructions, "pairs of variables": data.pairs };
  const total = ([name, count]) => element("div", {}, element("strong", {}, counted(count)), name);
  const advice = data.endings.causes.unknown && data.assumed.length < 2 ? [note("--assume no-reflection,one-thread keeps more, for a program that allows it.")] : [];
  const absent = data.absent.length ? [note("They cost pairs. Name their jars with --classpath."), list(data.absent)] : [note("None.")];
  const ofReads = () => [ranking("Classes with most redundant reads", classes.map(ofClass)), ranking("Methods with most redundant reads", data.methods.map(ofMethod))];
  const sections = [
    ...(data.redundant.length ? ofReads() : []),
    ranking("What ends aliases, by instructions", Object.entries(data.endings.causes).map(([cause, count]) => ({ count, show: CAUSES[cause] })), ...advice),
    Object.assign(ranking("What most often ends aliases", data.endings.culprits.map(ofCulprit)), { id: "culprits" }),
    element("section", { id: "absent" }, element("h3", {}, `Absent classes (${counted(data.absent.length)})`), ...absent),
  ];
  byId("overview").replaceChildren(
    element("h2", {}, data.title),
    element("div", { id: "totals" }, ...Object.entries(totals).filter(([name, count]) => count || name !== "classes").map(total)),
    ...overviewHints(),
    leadSection("findings", "Findings", "Each holds in every run that gets there."),
    leadSection("redundant", "Redundant reads", "Each gives a value that the method has already."),
    element("div", { id: "rankings" }, ...sections),
  );
}
