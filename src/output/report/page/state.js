// The alias graph after a statement, added up from the statements' changes.
// A path is a list of positions in `method.names`: a variable or a static field, then fields.

class State {
  members = new Map(); // name -> node
  edges = new Map(); // node -> field -> node
  positions = new Map(); // node -> [layer, height]

  static after(method, position) {
    const state = new State();
    for (let at = 0; at <= position; at++) state.apply(method.statements[at]);
    return state;
  }

  apply({ m = [], e = [], x = [] }) {
    const update = (map, key, value) => (value ? map.set(key, value) : map.delete(key));
    for (let at = 0; at < m.length; at += 2) update(this.members, m[at], m[at + 1]);
    for (let at = 0; at < x.length; at += 3) update(this.positions, x[at], x[at + 1] && [x[at + 1], x[at + 2]]);
    for (let at = 0; at < e.length; at += 3) {
      const fields = this.edges.get(e[at]) ?? new Map();
      update(fields, e[at + 1], e[at + 2]);
      update(this.edges, e[at], fields.size && fields);
    }
  }

  // Without the names that fail `isKept`, and without the nodes that then make no two paths equal.
  restrictedTo(isKept) {
    const whole = Object.assign(new State(), this, { members: new Map([...this.members].filter(([name]) => isKept(name))) });
    const ways = [...whole.waysIn()];
    const needed = new Set();
    // A node with one way in comes after its source, so one pass backwards is enough.
    for (const [node] of ways.filter(([, paths]) => paths.length > 1)) needed.add(node);
    for (const [node] of ways.reverse()) if ([...(this.edges.get(node)?.values() ?? [])].some((to) => needed.has(to))) needed.add(node);
    const edgesOf = (node) => new Map([...(this.edges.get(node) ?? [])].filter(([, to]) => needed.has(to)));
    const members = new Map([...whole.members].filter(([, node]) => needed.has(node)));
    return Object.assign(whole, { members, edges: new Map([...needed].map((node) => [node, edgesOf(node)])) });
  }

  // The last node on a path, with the fields that go on from there.
  end([root, ...fields]) {
    let node = this.members.get(root);
    if (!node) return `${root}:${fields}`;
    while (this.edges.get(node)?.has(fields[0])) node = this.edges.get(node).get(fields.shift());
    return `#${node}:${fields}`;
  }

  holds([a, b]) {
    return this.end(a) === this.end(b);
  }

  // For each node, one path for each way into it, the shortest first.
  waysIn() {
    const ways = new Map();
    const arrive = (node, path) => ways.get(node)?.push(path) ?? ways.set(node, [path]);
    for (const [name, node] of [...this.members].sort((a, b) => a[0] - b[0])) arrive(node, [name]);
    for (const [node, [first]] of ways) {
      for (const [field, to] of this.edges.get(node) ?? []) arrive(to, [...first, field]);
    }
    return ways;
  }

  // The pairs of this state that some of `others` lacks. Of paths that stay equal, one stands for all.
  pairsMissingFrom(others) {
    const pairs = [];
    for (const paths of this.waysIn().values()) {
      const groups = new Map(paths.toReversed().map((path) => [others.map((other) => other.end(path)).join(" "), path]));
      const [first, ...rest] = paths.filter((path) => [...groups.values()].includes(path));
      pairs.push(...rest.map((path) => [path, first]));
    }
    return pairs;
  }
}
