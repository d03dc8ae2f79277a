// The list of analyses: search, filters, sorting and paging.
"use strict";

function startList() {
  const PAGE_SIZE = 50;
  const byId = (id) => document.getElementById(id);
  const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
  const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  let ordered = report.entries;
  let matching = ordered;
  let start = 0;

  function row(entry) {
    const link = element("a", entry.title);
    link.href = `#${entry.id}`;
    const [ratio, limits, p] = entry.shown ?? ["–", "–", "–"];
    const cells = [entry.studies ?? "–", ratio, limits, p, entry.q ?? "–", entry.conclusion];
    const methods = entry.differs.flatMap((name) => [", ", element("span", name)]).slice(1);
    return element(
      "tr",
      element("td", link, element("small", entry.source)),
      ...cells.map((cell) => element("td", cell)),
      element("td", ...methods),
    );
  }

  function show() {
    const page = matching.slice(start, start + PAGE_SIZE);
    const [first, last, all] = [start + 1, start + page.length, matching.length].map((number) =>
      number.toLocaleString("en"),
    );
    byId("list").tBodies[0].replaceChildren(...page.map(row));
    byId("shown").textContent = page.length ? `${first} to ${last} of ${all}` : "Nothing matches.";
    // Not `disabled`, which would drop the keyboard's focus.
    byId("previous").setAttribute("aria-disabled", start === 0);
    byId("next").setAttribute("aria-disabled", start + PAGE_SIZE >= matching.length);
  }

  function filter() {
    const words = fold(byId("search").value).split(/\s+/).filter(Boolean);
    const [status, method, rare] = [byId("status").value, byId("differs").value, byId("rare")];
    const text = (entry) => (entry.folded ??= fold(`${entry.title} ${entry.source}`));
    matching = ordered.filter(
      (entry) =>
        (!status || entry.status === status) &&
        (!rare.checked || entry.rare) &&
        (!method || entry.differs.some((name) => method === "any" || name === method)) &&
        words.every((word) => text(entry).includes(word)),
    );
    start = 0;
    show();
  }

  function sort(button) {
    const heading = button.parentElement;
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = button.dataset.sort;
    // q rises with p.
    const value = (entry) => (key === "differs" ? entry.differs.length : entry[key === "q" ? "p" : key]);
    ordered = [...report.entries].sort((one, other) => {
      const [a, b] = [value(one), value(other)];
      if (a == null || b == null) return (a == null) - (b == null);
      return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    });
    filter();
  }

  function turn(pages) {
    const next = start + pages * PAGE_SIZE;
    if (next < 0 || next >= matching.length) return;
    start = next;
    show();
    byId("analyses").scrollIntoView();
  }

  byId("filters").addEventListener("input", filter);
  byId("previous").addEventListener("click", () => turn(-1));
  byId("next").addEventListener("click", () => turn(1));
  for (const button of document.querySelectorAll("[data-sort]")) {
    button.addEventListener("click", () => sort(button));
  }
  filter();
}
