// A long list is shown a page at a time, so that thousands of rows stay quick.
import { counted, element, list } from "./elements.js";
import { redraw } from "./server.js";

const PAGE_SIZE = 100;
const MARKED = "marked";
const positions = new Map();

// Gives the controls, if the list needs any, and the items to show.
// `marked` is the name of, and a test for, the items that the user is likely to look for.
export function paged(key, items, { one, many, textOf, marked: [markedName, isMarked] }) {
  if (items.length <= PAGE_SIZE) return [null, items];
  const position = { page: "0", sought: "", ...positions.get(key) };
  const move = (change) => {
    positions.set(key, { ...position, ...change });
    redraw();
  };
  const sought = position.sought.trim().toLowerCase();
  const found = items.filter((item) => textOf(item).toLowerCase().includes(sought));
  const marked = found.filter(isMarked);
  const pages = new Map([...pagesOf(found, "", ""), ...pagesOf(marked, MARKED, `${markedName}: `)]);
  const page = pages.has(position.page) ? position.page : "0";
  const choices = [...pages].map(([value, { text }]) => [value, text]);
  const finder = element("input", { type: "search", value: position.sought, oninput: ({ target }) => move({ sought: target.value, page: "0" }) });
  const controls = element(
    "p",
    { className: "buttons paging" },
    element("label", {}, `Find among ${counted(items.length, one, many)} `, finder),
    found.length ? element("label", {}, "Show ", list({}, choices, page, (chosen) => move({ page: chosen }))) : "None has that name.",
  );
  return [controls, pages.get(page)?.items ?? []];
}

function* pagesOf(items, prefix, name) {
  for (let start = 0; start < items.length; start += PAGE_SIZE) {
    const page = items.slice(start, start + PAGE_SIZE);
    const [first, last, all] = [start + 1, start + page.length, items.length].map((it) => it.toLocaleString("en"));
    yield [`${prefix}${start}`, { items: page, text: `${name}${first} to ${last} of ${all}` }];
  }
}
