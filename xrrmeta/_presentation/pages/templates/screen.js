// The screen's table of terms and its volcano plot. Both link each term to its page.
"use strict";

const screenTerms = new Map(report.screen.terms.map((term) => [term.id, term]));

(() => {
  const AT_A_TIME = 200;
  const MOST_NAMES_AT_POINT = 5;
  const { terms, classes } = report.screen;
  const table = byId("terms");
  const columns = table.tHead.rows[0].cells.length;
  let chosenPoint = [];
  let most = AT_A_TIME;
  const kinds = {
    "": () => true,
    testable: (term) => term.testable,
    signals: (term) => term.signal,
    point: (term) => chosenPoint.includes(term.id),
  };

  // What is in brackets, such as an interval, has a line to itself.
  function cell(text, at) {
    const [, first, second] = (at < columns - 2 && text.match(/^(.*?) (\(.*\))$/)) || [];
    return second ? element("td", `${first} `, element("small", second)) : element("td", text);
  }

  function row({ id, organClass, testable, signal, cells: [name, ...cells], reason }, withClass) {
    const link = Object.assign(element("a", name), { href: `#${id}` });
    const first = element("td", link, ...(withClass ? [element("small", organClass)] : []));
    const made = element("tr", first, ...cells.map(cell));
    const colSpan = columns - made.cells.length;
    if (reason) made.append(Object.assign(styled("reason", element("td", reason)), { colSpan }));
    return styled(signal ? "signal" : testable ? "" : "untested", made);
  }

  function byOrganClass(found) {
    const shown = classes.flatMap((name) => found.filter((term) => term.organClass === name)).slice(0, most);
    return [...new Set(shown.map((term) => term.organClass))].map((name) => {
      const heading = Object.assign(element("th", name), { scope: "rowgroup", colSpan: columns });
      const members = shown.filter((term) => term.organClass === name);
      return element("tbody", element("tr", heading), ...members.map((term) => row(term, false)));
    });
  }

  function show() {
    const words = fold(byId("term-search").value).split(/\s+/).filter(Boolean);
    const found = terms.filter(kinds[byId("term-kind").value]).filter(({ cells: [name], organClass }) => {
      const text = fold(`${name} ${organClass}`);
      return words.every((word) => text.includes(word));
    });
    const byP = () => [element("tbody", ...found.slice(0, most).map((term) => row(term, classes.length > 1)))];
    table.replaceChildren(table.tHead, ...(byId("term-order").value === "p" ? byP() : byOrganClass(found)));
    const shown = `${thousands(Math.min(most, found.length))} of ${thousands(terms.length)} terms`;
    byId("terms-shown").textContent = found.length ? shown : "Nothing matches";
    byId("more-terms").hidden = found.length <= most;
  }

  // Terms with the same result lie on one point, which then opens them all in the table.
  function showPoint(ids) {
    [chosenPoint, most] = [ids, AT_A_TIME];
    byId("term-kind").value = "point";
    byId("term-search").value = "";
    narrowed = true;
    show();
    byId("term-filters").scrollIntoView();
  }

  function linkPoint(symbol, ids) {
    const [link, title] = ["a", "title"].map((tag) => document.createElementNS(symbol.namespaceURI, tag));
    const names = ids.slice(0, MOST_NAMES_AT_POINT).map((id) => screenTerms.get(id).cells[0]);
    const more = ids.length - names.length;
    title.textContent = [...names, ...(more ? [`and ${thousands(more)} more`] : [])].join("\n");
    link.setAttribute("href", `#${ids[0]}`);
    // The table has the same links, and is the shorter way by keyboard.
    link.setAttribute("tabindex", "-1");
    symbol.removeAttribute("pointer-events");
    symbol.replaceWith(link);
    link.append(title, symbol);
    if (ids.length === 1) return;
    link.addEventListener("click", (event) => {
      event.preventDefault();
      showPoint(ids);
    });
  }

  const plot = document.querySelector("[data-kind=volcano] .chart");
  new MutationObserver(() => {
    const { points } = report.figures.volcano.data;
    const symbols = plot.querySelectorAll(".role-mark.mark-symbol > path");
    symbols.forEach((symbol, at) => linkPoint(symbol, points[at].terms));
  }).observe(plot, { childList: true });

  // A long list opens on the terms that could be signals, until the reader searches or chooses.
  let narrowed = terms.length > AT_A_TIME && terms.some(kinds.testable);
  if (narrowed) byId("term-kind").value = "testable";
  byId("term-filters").addEventListener("input", ({ target }) => {
    if (narrowed && target.id === "term-search") byId("term-kind").value = "";
    narrowed &&= target.id === "term-order";
    most = AT_A_TIME;
    show();
  });
  byId("more-terms").addEventListener("click", () => {
    most += 5 * AT_A_TIME;
    show();
  });
  show();
})();
