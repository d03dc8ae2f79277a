// The page is described afresh for each view, and only what differs is changed in the document,
// so that the focus, the scrolling and half-typed text stay. Users' text only becomes text nodes.
export const byId = (id) => document.getElementById(id);
export const counted = (number, one, many) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

// Describes an element. A child that is false, null or "" is left out. `key` tells siblings apart.
export const element = (tag, properties = {}, ...children) => ({ tag, properties, children });

const descriptions = new WeakMap();

export function draw(holder, ...children) {
  const unused = new Map([...holder.childNodes].map((node) => [descriptions.get(node)?.identity, node]));
  const nodes = [...identified(children, "")].map(([identity, child]) => {
    const isText = typeof child !== "object";
    const node = unused.get(identity) ?? (isText ? new Text() : document.createElement(child.tag));
    if (!isText) update(node, child, descriptions.get(node)?.properties ?? {});
    else if (node.data !== String(child)) node.data = child;
    descriptions.set(node, { identity, properties: child.properties });
    return node;
  });
  const kept = new Set(nodes);
  for (const node of [...holder.childNodes]) if (!kept.has(node)) node.remove();
  let next = holder.firstChild;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else holder.insertBefore(node, next);
  }
}

function* identified(children, path) {
  for (const [at, child] of children.entries()) {
    if (Array.isArray(child)) yield* identified(child, `${path}${at}.`);
    else if (child || child === 0) yield [`${path}${child.properties?.key ?? at} ${child.tag}`, child];
  }
}

function update(node, { properties, children }, before) {
  const { key, value, checked, ...others } = properties;
  for (const [name, it] of Object.entries(others)) {
    if (it === before[name]) continue;
    if (!/^(aria-|list$|role$)/.test(name)) node[name] = it;
    else if (it === null) node.removeAttribute(name);
    else node.setAttribute(name, it);
  }
  draw(node, ...children);
  // The user changes these two, so they are compared with the document and not with `before`.
  if (checked !== undefined) node.checked = checked;
  if (value !== undefined && !node.dataset.unsent && (node.value !== value || node.tagName === "OPTION")) node.value = value;
}

export const button = (properties, text, onclick) => element("button", { type: "button", ...properties, onclick }, text);

export const checkbox = (properties, checked, changed) =>
  element("input", { type: "checkbox", ...properties, checked, onchange: ({ target }) => changed(target.checked) });

// What is entered is sent on Enter or on leaving the box, and Escape takes it back.
function sentWhenLeft(value, changed) {
  const send = ({ target }) => {
    if (!target.dataset.unsent) return;
    delete target.dataset.unsent;
    changed(target.value);
  };
  const onkeydown = (event) => {
    if (event.key === "Enter" && event.target.dataset.unsent && !event.isComposing) {
      event.preventDefault();
      send(event);
    } else if (event.key === "Escape" && event.target.dataset.unsent) {
      delete event.target.dataset.unsent;
      event.target.value = value;
    }
  };
  return { value, onkeydown, onblur: send };
}

export function textBox(properties, value, changed) {
  const oninput = ({ target }) => (target.dataset.unsent = true);
  return element("input", { type: "text", spellcheck: false, autocomplete: "off", ...properties, oninput, ...sentWhenLeft(value, changed) });
}

// In a closed list each arrow key makes a choice. Those passed on the way must not take effect.
let isStepping = false;
addEventListener("keydown", ({ key, altKey }) => (isStepping = !altKey && !["Enter", " ", "Tab", "F4"].includes(key)), true);
for (const name of ["keyup", "pointerdown"]) addEventListener(name, () => (isStepping = false), true);

// A choice is [value, text], or [heading, choices] for a group.
export function list(properties, choices, chosen, changed) {
  const option = ([value, text]) =>
    Array.isArray(text) ? element("optgroup", { label: value }, text.map(option)) : element("option", { value }, text);
  const handlers = sentWhenLeft(chosen, changed);
  const onchange = (event) => {
    event.target.dataset.unsent = true;
    if (!isStepping) handlers.onblur(event);
  };
  return element("select", { ...properties, ...handlers, onchange }, choices.map(option));
}

export function table(name, headerRows, rows, properties = {}) {
  const head = element("thead", {}, headerRows.map((cells) => element("tr", {}, cells)));
  const whole = element("table", { "aria-label": name, ...properties }, head, element("tbody", {}, rows));
  return element("div", { className: "scroll" }, whole);
}

export const heading = (contents, properties = {}) => element("th", { scope: "col", ...properties }, contents);
export const cell = (contents, className = "") => element("td", { className }, contents);
export const help = (...contents) => element("p", { className: "help" }, ...contents);
export const bullets = (className, lines) =>
  lines.length > 0 && element("ul", { className }, lines.map((line) => element("li", {}, line)));

// The user folds it. It unfolds by itself when it comes to hold something that needs them.
export const folding = (summary, needsUser, ...contents) =>
  element("details", needsUser ? { open: true } : {}, element("summary", {}, summary), ...contents);
