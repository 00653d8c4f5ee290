// The pairs that a row ends, each with the kind of cause and the steps that lead to it.
//
// A chain is the fields that it explains, its steps, and maybe an absent class. A statement has
// those of its own in `c`, and those of the loop or the `try` that leads to it in `o`.

const REASONS = {
  store: "the store may overwrite a field on the path",
  call: "the call may write a field on the path",
  unknown: "the call may run unknown code, or synchronise with another thread",
  initializer: "a class initialiser may run here and write a field on the path",
  sync: "other threads' writes become visible here",
  loop: "the loop may change it",
  handler: "it may not hold where the exception is thrown",
  join: "it does not hold on every way here",
  assignment: "the variable is assigned again",
};

const waysTo = (method, at) => method.statements[at].p?.[0] ?? [at - 1];
const chainFor = (pair, chains = []) => chains.find(([fields]) => pair.flat().some((name) => fields.includes(name)));
const ownKind = ({ w = [] }) => w.findLast((kind) => !["loop", "handler", "join"].includes(kind));

// Why each pair fails at the first statement of a run after which it does not hold.
function endingsInRun(pairs, method, first, last, before) {
  const [endings, state] = [new Map(), State.after(method, first - 1)];
  for (let at = first; at <= last; at++) {
    const statement = method.statements[at];
    const ofWays = statement.w?.find((kind) => ["loop", "handler", "join"].includes(kind));
    state.apply(statement);
    for (const pair of pairs.filter((it) => !endings.has(it) && !state.holds(it))) {
      const isAssigned = pair.some(([root]) => root === assignedBy(statement));
      const [own, outer] = [chainFor(pair, statement.c), chainFor(pair, statement.o)];
      const isOfWays = ofWays && (outer || (at > first ? !own : !before.every((it) => it.holds(pair))));
      const kind = isOfWays ? ofWays : isAssigned ? "assignment" : (ownKind(statement) ?? ofWays ?? (statement.p ? "join" : "assignment"));
      const chain = kind === "assignment" ? undefined : kind === ofWays ? (outer ?? (endings.size < MAX_LISTED ? chainOnWay(pair, method, at) : undefined)) : own;
      endings.set(pair, { pair, at, kind, chain });
    }
  }
  return pairs.map((pair) => endings.get(pair) ?? { pair, kind: "assignment" });
}

// Walks back from a join, along the ways that lack a pair, to where it was lost.
function chainOnWay(pair, method, join) {
  const state = new State();
  const holds = method.statements.map((statement) => (state.apply(statement), state.holds(pair)));
  const lacking = (at) => waysTo(method, at).filter((way) => holds[way] === false);
  const seen = new Set(lacking(join));
  for (const at of seen) {
    const statement = method.statements[at];
    if (waysTo(method, at).some((way) => holds[way])) {
      if (pair.some(([root]) => root === assignedBy(statement))) return [[], [[placeOf(method, at), `assigns ${method.labels[assignedBy(statement)]}`]]];
      const chain = chainFor(pair, statement.o) ?? chainFor(pair, statement.c);
      if (chain) return chain;
    }
    lacking(at).forEach((way) => seen.add(way));
  }
  return seen.size ? [[], [[placeOf(method, [...seen][0]), "leads here without it"]]] : undefined;
}

// What a statement's own writes end, with the temporaries that a view hides. These tell why a later read is no repeat.
function endingsOfWrites(method, at, hidden) {
  const statement = method.statements[at];
  const before = State.after(method, waysTo(method, at)[0] ?? -1);
  const named = new Set([...before.members].filter(([name]) => name < method.variableCount && !hidden.has(name)).map(([, node]) => node));
  const pairs = before.restrictedTo((name) => !hidden.has(name) || !named.has(before.members.get(name))).pairsMissingFrom([State.after(method, at)]);
  return pairs.map((pair) => ({ pair, at, kind: ownKind(statement), chain: chainFor(pair, statement.c) })).filter((it) => it.chain);
}

function explained(endings, pairText) {
  const groups = Map.groupBy(endings, ({ kind, chain }) => JSON.stringify([kind, chain?.[1]]));
  return [...groups.values()].flatMap((group) => {
    const [{ kind, chain: [, steps, absent] = [] }] = group;
    const advice = absent ? [note(`${absent} is absent: name its jar with --classpath, or as an input so that its code is read.`)] : [];
    return [note(`Because ${REASONS[kind]}:`), list([...new Set(group.map((it) => pairText(it.pair)))]), ...(steps ? [stepList(steps)] : []), ...advice];
  });
}
