// The list of analyses: search, filters, sorting and paging. A long list is read piece by piece,
// and only the entries near the page that is shown are kept.
"use strict";

function startList() {
  const PAGE_SIZE = 50;
  const READ_AHEAD = 1000;
  const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
  let order = null;
  let leading = [];
  let matches = 0;
  let start = 0;
  let searches = 0;

  function row(entry) {
    const [ratio, limits, p] = entry.shown ?? ["–", "–", "–"];
    const name = element("td", linkTo(entry), element("small", entry.source));
    if (entry.published) name.append(element("small", `As published: ${entry.published}`));
    const estimate = element("td", ratio);
    if (report.severalMeasures) estimate.append(element("small", entry.measure));
    const methods = entry.differs.flatMap((method) => [", ", element("span", method)]).slice(1);
    return element(
      "tr",
      name,
      element("td", entry.studies ?? "–"),
      estimate,
      ...[limits, p, entry.q ?? "–", entry.conclusion].map((cell) => element("td", cell)),
      element("td", ...methods),
    );
  }

  function show(remark = "") {
    const page = leading.slice(start, start + PAGE_SIZE);
    const [first, last, all] = [start + 1, start + page.length, matches].map(thousands);
    byId("list").tBodies[0].replaceChildren(...page.map(row));
    const count = page.length ? `${first} to ${last} of ${all}` : "Nothing matches";
    byId("shown").textContent = count + remark;
    // Not `disabled`, which would drop the keyboard's focus.
    byId("previous").setAttribute("aria-disabled", start === 0);
    byId("next").setAttribute("aria-disabled", start + PAGE_SIZE >= matches);
  }

  function condition() {
    const words = fold(byId("search").value).split(/\s+/).filter(Boolean);
    const [status, method, against] = ["status", "differs", "against"].map((id) => byId(id)?.value);
    const rare = byId("rare").checked;
    if (!(words.length || status || method || against || rare)) return null;
    const text = (entry) => (entry.folded ??= fold(`${entry.title} ${entry.source}`));
    return (entry) =>
      (!status || entry.status === status) &&
      (!against || entry.against === against) &&
      (!rare || entry.rare) &&
      (!method || entry.differs.some((name) => method === "any" || name === method)) &&
      words.every((word) => text(entry).includes(word));
  }

  async function search(from = 0) {
    const [mine, passes, wanted] = [++searches, condition(), from + READ_AHEAD];
    let [best, count, read] = [[], 0, 0];
    byId("list").setAttribute("aria-busy", true);
    try {
      for await (const entries of lists()) {
        if (mine !== searches) return;
        let found = passes ? entries.filter(passes) : entries;
        count += found.length;
        read += entries.length;
        if (order && best.length === wanted) found = found.filter((it) => order(it, best.at(-1)) < 0);
        best = best.concat(found);
        best = (order ? best.sort(order) : best).slice(0, wanted);
        const done = read === report.size || (!passes && !order && best.length === wanted);
        [leading, matches, start] = [best, passes ? count : report.size, from];
        show(done ? "" : `, with ${Math.floor((100 * read) / report.size)}% searched so far`);
        if (done) break;
      }
    } catch {
      if (mine === searches) show(`, but not all of the list could be loaded. ${MISSING}`);
    }
    if (mine === searches) byId("list").setAttribute("aria-busy", false);
  }

  function sort(button) {
    const heading = button.parentElement;
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.children) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const key = button.dataset.sort;
    // q rises with p.
    const value = (entry) => (key === "differs" ? entry.differs.length : entry[key === "q" ? "p" : key]);
    order = (one, other) => {
      const [a, b] = [value(one), value(other)];
      if (a == null || b == null) return (a == null) - (b == null);
      return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    };
    search();
  }

  async function turn(pages) {
    const next = start + pages * PAGE_SIZE;
    if (next < 0 || next >= matches) return;
    const busy = byId("list").getAttribute("aria-busy") === "true";
    if (busy || Math.min(next + PAGE_SIZE, matches) > leading.length) {
      search(next);
    } else {
      start = next;
      show();
    }
    byId("analyses").scrollIntoView();
  }

  byId("filters").addEventListener("input", () => search());
  byId("previous").addEventListener("click", () => turn(-1));
  byId("next").addEventListener("click", () => turn(1));
  for (const button of document.querySelectorAll("[data-sort]")) {
    button.addEventListener("click", () => sort(button));
  }
  for (const button of document.querySelectorAll("[data-against]")) {
    button.addEventListener("click", () => {
      byId("against").value = button.dataset.against;
      byId("filters").hidden = byId("paging").hidden = false;
      search();
      byId("analyses").scrollIntoView();
    });
  }
  return search();
}
