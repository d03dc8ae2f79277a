// The summary-of-findings table of one review, from the lines that its analyses' pages carry.
"use strict";

const MOST_OUTCOMES = 1000;

// One more than can be shown, if there are that many.
async function entriesIn(review) {
  let found = [];
  for await (const entries of lists()) {
    found = found.concat(entries.filter((entry) => entry.review === review));
    if (found.length > MOST_OUTCOMES) break;
  }
  return found.slice(0, MOST_OUTCOMES + 1);
}

async function summaryOfFindings(review) {
  const { header } = report.findings;
  const entries = await entriesIn(review);
  const comparisons = new Map();
  const notes = new Set();
  for (const entry of entries.slice(0, MOST_OUTCOMES)) {
    const [comparison, [[name, ...cells], reason, , , remark], ownNotes] = (await pageOf(entry)).outcome;
    if (!comparisons.has(comparison)) {
      const heading = element("th", comparison);
      Object.assign(heading, { scope: "rowgroup", colSpan: header.length });
      comparisons.set(comparison, element("tbody", ...(comparison ? [element("tr", heading)] : [])));
    }
    const row = element("tr", ...[linkTo(entry, name), ...cells].map((cell) => element("td", cell)));
    if (reason) {
      const colSpan = header.length - row.cells.length;
      row.append(Object.assign(styled("reason", element("td", reason)), { colSpan }));
    }
    comparisons.get(comparison).append(row);
    if (remark) {
      const across = Object.assign(element("td", remark), { colSpan: header.length });
      comparisons.get(comparison).append(styled("remark", element("tr", across)));
    }
    ownNotes.forEach((note) => notes.add(note));
  }
  const headings = header.map((text) => Object.assign(element("th", text), { scope: "col" }));
  const table = element("table", element("thead", element("tr", ...headings)), ...comparisons.values());
  const region = styled("scroll", element("div", styled("findings text-2", table)));
  Object.assign(region, { tabIndex: 0, role: "region", ariaLabel: "Summary of findings" });
  const cut = entries.length > MOST_OUTCOMES ? [`These are the first ${thousands(MOST_OUTCOMES)} analyses.`] : [];
  return [
    Object.assign(element("h2", "Summary of findings"), { tabIndex: -1 }),
    styled("source", element("p", review)),
    region,
    styled("note", element("p", [...cut, ...notes, ...report.findings.notes].join(" "))),
  ];
}
