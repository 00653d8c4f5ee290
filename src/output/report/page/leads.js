// Findings and redundant reads. Each has a `place`, a `title`, a `text` and steps of `evidence`.

const FIRST_LEADS = { findings: 25, redundant: 10 };

function attachLeads() {
  for (const method of data.methods) Object.assign(method, { findings: [], redundant: [] });
  for (const kind of Object.keys(FIRST_LEADS)) {
    for (const lead of data[kind]) if (typeof lead.place[0] === "number") data.methods[lead.place[0]][kind].push(lead);
  }
}

// A source line has the leads of all the methods that share it.
function leadsOn(row, kind) {
  if (!row.method) return [];
  if (row.line) return row.sharers.flatMap((method) => method[kind]).filter(({ place }) => place[2] === row.line);
  return row.method[kind].filter(({ place }) => row.covers.includes(positionOf(row.method, place[1], place[3])));
}

const leadBadge = (kind, { title }) => element("span", { className: `badge ${kind}` }, title);
const evidenceOf = ({ evidence }) => (evidence.length ? [stepList(evidence)] : []);

function leadSection(kind, heading, explanation) {
  const entry = (lead) => [leadBadge(kind, lead), " ", placeLink(lead.place), element("p", {}, lead.text), ...evidenceOf(lead)];
  const body = data[kind].length ? [note(explanation), list(data[kind], entry, FIRST_LEADS[kind])] : [note("None.")];
  return element("section", { id: kind, className: "leads" }, element("h3", {}, `${heading} (${counted(data[kind].length)})`), ...body);
}

function leadDetails(row) {
  const told = (kind) => leadsOn(row, kind).flatMap((lead) => [element("p", {}, leadBadge(kind, lead), " ", lead.text), ...evidenceOf(lead)]);
  return Object.keys(FIRST_LEADS).flatMap(told);
}
