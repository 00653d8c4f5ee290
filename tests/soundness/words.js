var text = "so we beat on boats against the current borne back ceaselessly into the past";
var byLength = new Map();
text.split(/\s+/).forEach(word => byLength.set(word.length, (byLength.get(word.length) || []).concat(word)));
function* longest(map) { for (let size of Array.from(map.keys()).sort((a, b) => b - a)) yield* map.get(size); }
for (let word of longest(byLength)) print(word.replace(/^(.)(.*)$/, (all, first, rest) => first.toUpperCase() + rest));

function Stack() { this.items = []; }
Stack.prototype = { push(item) { this.items.push(item); return this; }, get top() { return this.items.slice(-1)[0]; } };
var { top } = new Stack().push(1).push({ when: new Date(0), tags: new Set("hello").size });
print(JSON.stringify(JSON.parse(JSON.stringify(top)), null, 1), `${Math.hypot(3, 4).toFixed(1)}`);
try { undefined.length; } catch (error) { print(error.name); } finally { print(eval("[1, 2, 3].reduce((a, b) => a * b)")); }
print(new java.util.TreeSet(text.split(" ")).first());
