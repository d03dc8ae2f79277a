// The screen's terms by organ class. Each links to its own page, with its forest plot.
"use strict";

(() => {
  const AT_A_TIME = 200;
  const { classes, signals, tooFew } = report.screen;
  const table = byId("terms");
  const columns = table.tHead.rows[0].cells.length;
  const kinds = {
    "": () => true,
    tested: (verdict) => verdict !== tooFew,
    signals: (verdict) => signals.includes(verdict),
  };
  let most = AT_A_TIME;

  function row([id, verdict, [name, ...cells], reason]) {
    const link = Object.assign(element("a", name), { href: `#${id}` });
    const made = element("tr", ...[link, ...cells].map((cell) => element("td", cell)));
    const colSpan = columns - made.cells.length;
    if (reason) made.append(Object.assign(styled("reason", element("td", reason)), { colSpan }));
    return styled(kinds.signals(verdict) ? "signal" : kinds.tested(verdict) ? "" : "untested", made);
  }

  function show() {
    const words = fold(byId("term-search").value).split(/\s+/).filter(Boolean);
    const wanted = kinds[byId("term-kind").value];
    const bodies = [];
    let count = 0;
    for (const [organClass, terms] of classes) {
      const found = terms.filter(([, verdict, [name]]) => {
        const text = fold(`${name} ${organClass}`);
        return wanted(verdict) && words.every((word) => text.includes(word));
      });
      if (found.length && count < most) {
        const heading = Object.assign(element("th", organClass), { scope: "rowgroup", colSpan: columns });
        bodies.push(element("tbody", element("tr", heading), ...found.slice(0, most - count).map(row)));
      }
      count += found.length;
    }
    table.replaceChildren(table.tHead, ...bodies);
    const shown = `${thousands(Math.min(most, count))} of ${thousands(count)} terms`;
    byId("terms-shown").textContent = count ? shown : "Nothing matches";
    byId("more-terms").hidden = count <= most;
  }

  // A long list opens on the terms that could be signals, until the reader searches or chooses.
  const all = classes.flatMap(([, terms]) => terms);
  let narrowed = all.length > AT_A_TIME && all.some(([, verdict]) => kinds.tested(verdict));
  if (narrowed) byId("term-kind").value = "tested";
  byId("term-filters").addEventListener("input", ({ target }) => {
    if (narrowed && target.id === "term-search") byId("term-kind").value = "";
    [narrowed, most] = [false, AT_A_TIME];
    show();
  });
  byId("more-terms").addEventListener("click", () => {
    most += 5 * AT_A_TIME;
    show();
  });
  show();
})();
