// Users' text only ever becomes text nodes.
export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function select(properties, choices, chosen, changed) {
  const options = choices.map(([value, text]) => element("option", { value }, text));
  const made = element("select", properties, ...options);
  made.value = chosen;
  made.addEventListener("change", () => changed(made.value));
  return made;
}

export function button(properties, text, clicked) {
  const made = element("button", { type: "button", ...properties }, text);
  made.addEventListener("click", clicked);
  return made;
}

export function table(name, headerRows, rows, className = "") {
  const line = (cells) => element("tr", {}, ...cells);
  const whole = element(
    "table",
    { className },
    element("thead", {}, ...headerRows.map(line)),
    element("tbody", {}, ...rows.map(line)),
  );
  return element("div", { className: "scroll", tabIndex: 0, role: "region", ariaLabel: name }, whole);
}

export const heading = (text, className = "") => element("th", { scope: "col", className }, text);
export const cell = (contents, className = "") => element("td", { className }, contents);

// The keyboard's focus and each table's scrolling outlast the redrawing.
export function redraw(holder, children) {
  const focused = holder.contains(document.activeElement) && document.activeElement.id;
  const places = [...holder.querySelectorAll(".scroll")].map((it) => [it.scrollLeft, it.scrollTop]);
  holder.replaceChildren(...children);
  holder.querySelectorAll(".scroll").forEach((it, at) => it.scrollTo(...(places[at] ?? [0, 0])));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}
