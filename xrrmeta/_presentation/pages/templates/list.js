// The list of analyses: search, filters, sorting and paging, all of which its address records. A long
// list is read piece by piece, and only the entries near the page that is shown are kept.
"use strict";

const LIST = "#analyses";

// Gives a function that shows the list as an address describes it.
function startList() {
  const PAGE_SIZE = 50;
  // Printing cannot wait for a file, so this is also the most that is printed.
  const READ_AHEAD = 10000;
  const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: "base" });
  const controls = [...byId("filters").querySelectorAll("input, select")];
  const sorters = [...document.querySelectorAll("[data-sort]")];
  // A key of the entries, after a minus if it descends.
  let sorting = "";
  let leading = [];
  let matches = 0;
  let start = 0;
  let searches = 0;
  let remark = "";
  let shownAddress = null;
  let isPrinting = false;

  const valueOf = (control) => (control.type === "checkbox" ? (control.checked ? "1" : "") : control.value);

  function row(entry) {
    const [estimate, limits, p] = entry.shown ?? ["–", "–", "–"];
    const name = element("td", linkTo(entry), ...[entry.source, ...entry.beside].map((text) => element("small", text)));
    if (entry.caution) name.append(styled("caution", element("small", entry.caution)));
    const measure = report.severalMeasures ? [element("small", entry.measure)] : [];
    const methods = entry.differs.flatMap((method) => [", ", element("span", method)]).slice(1);
    return element(
      "tr",
      name,
      element("td", entry.studies ?? "–"),
      element("td", estimate, ...measure),
      ...[limits, p, entry.q ?? "–", entry.conclusion].map((cell) => element("td", cell)),
      element("td", ...methods),
    );
  }

  function describe(control) {
    const name = control.labels[0].querySelector("span").textContent;
    if (control.type === "checkbox") return name;
    return `${name}: ${control.selectedOptions?.[0].text ?? `“${control.value}”`}`;
  }

  function show() {
    const from = isPrinting ? 0 : start;
    const page = isPrinting ? leading : leading.slice(start, start + PAGE_SIZE);
    const [first, last, all] = [from + 1, from + page.length, matches].map(thousands);
    byId("list").tBodies[0].replaceChildren(...page.map(row));
    const count = page.length ? `${first} to ${last} of ${all}` : "Nothing matches";
    const rest = isPrinting && page.length < matches ? ". summary.csv has all" : "";
    byId("shown").textContent = count + remark + rest;
    const filters = controls.filter(valueOf).map(describe);
    const scope = `${all} of the ${thousands(report.size)} analyses`;
    byId("filtered").textContent = filters.length ? `${scope}. ${filters.join(". ")}.` : "";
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

  function ordering() {
    const [sign, key] = sorting.startsWith("-") ? [-1, sorting.slice(1)] : [1, sorting];
    for (const { dataset, parentElement: heading } of sorters) {
      if (dataset.sort === key) heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      else heading.removeAttribute("aria-sort");
    }
    if (!sorters.some(({ dataset }) => dataset.sort === key)) return null;
    // q rises with the exact p.
    const value = (entry) => (key === "differs" ? entry.differs.length : entry[key === "q" ? "exact_p" : key]);
    return (one, other) => {
      const [a, b] = [value(one), value(other)];
      if (a == null || b == null) return (a == null) - (b == null);
      return sign * (typeof a === "string" ? collator.compare(a, b) : a - b);
    };
  }

  async function search(from = 0) {
    const [mine, passes, order, wanted] = [++searches, condition(), ordering(), from + READ_AHEAD];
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
        const done = read === report.size || (!passes && !order && best.length >= from + PAGE_SIZE);
        [leading, matches] = [best, passes ? count : report.size];
        // An address may name a page that this list does not have.
        start = done && from >= matches ? 0 : from;
        remark = done ? "" : `, with ${Math.floor((100 * read) / report.size)}% searched so far`;
        show();
        if (done) break;
      }
    } catch {
      if (mine !== searches) return;
      remark = `, but not all of the list could be loaded. ${MISSING}`;
      show();
    }
    if (mine === searches) byId("list").setAttribute("aria-busy", false);
  }

  function addressOf(from) {
    const pairs = controls.map((control) => [control.id, valueOf(control)]);
    pairs.push(["sort", sorting], ["page", from && from / PAGE_SIZE + 1]);
    const query = String(new URLSearchParams(pairs.filter(([, value]) => value)));
    return query ? `${LIST}?${query}` : LIST;
  }

  function note(from) {
    shownAddress = addressOf(from);
    for (const link of document.querySelectorAll(`a[href^="${LIST}"]`)) link.href = shownAddress;
  }

  // Back leaves the list, and does not undo each letter that was typed.
  function change(from = 0) {
    note(from);
    history.replaceState(null, "", shownAddress);
    return search(from);
  }

  async function showAddress(address) {
    if (address === shownAddress) return;
    const query = new URLSearchParams(address.slice(LIST.length + 1));
    for (const control of controls) {
      if (control.type === "checkbox") control.checked = query.has(control.id);
      else control.value = query.get(control.id) ?? "";
      if (control.selectedIndex < 0) control.selectedIndex = 0;
    }
    if (controls.some(valueOf)) byId("filters").hidden = byId("paging").hidden = false;
    sorting = query.get("sort") ?? "";
    const from = Math.max((parseInt(query.get("page")) || 1) - 1, 0) * PAGE_SIZE;
    note(from);
    await search(from);
  }

  function turn(pages) {
    const next = start + pages * PAGE_SIZE;
    if (next < 0 || next >= matches) return;
    change(next);
    byId("analyses").scrollIntoView();
  }

  byId("filters").addEventListener("input", () => change());
  byId("previous").addEventListener("click", () => turn(-1));
  byId("next").addEventListener("click", () => turn(1));
  for (const button of sorters) {
    button.addEventListener("click", () => {
      sorting = (sorting === button.dataset.sort ? "-" : "") + button.dataset.sort;
      change();
    });
  }
  for (const button of document.querySelectorAll("[data-against]")) {
    button.addEventListener("click", () => {
      const address = `${LIST}?${new URLSearchParams({ against: button.dataset.against })}`;
      if (location.hash !== address) history.pushState(null, "", address);
      showAddress(address);
      byId("analyses").scrollIntoView();
    });
  }
  whenPrinting((now) => {
    isPrinting = now;
    show();
  });
  return showAddress;
}
