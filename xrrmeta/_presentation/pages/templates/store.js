// The report's data. A file is loaded and decompressed when it is needed, and only a few are kept.
"use strict";

const report = JSON.parse(document.getElementById("data").textContent);
const MISSING = "Keep report.html beside the folder named report that was written with it.";
const MOST_FILES_KEPT = 8;
const arrivals = new Map();
const kept = new Map();

const byId = (id) => document.getElementById(id);
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const thousands = (number) => number.toLocaleString("en");

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function styled(className, made) {
  return Object.assign(made, { className });
}

// Calls back with true before printing, and with false after it. Browsers differ in which event they send.
function whenPrinting(callback) {
  addEventListener("beforeprint", () => callback(true));
  addEventListener("afterprint", () => callback(false));
  matchMedia("print").addEventListener("change", ({ matches }) => callback(matches));
}

// Each file of the folder calls this.
function receive(name, contents) {
  arrivals.set(name, contents);
}

const load = async (name) => report.held[name] ?? fromFolder(name);

async function fromFolder(name) {
  const script = element("script");
  script.src = `report/${name}.js`;
  const contents = await new Promise((done) => {
    script.onload = script.onerror = () => done(arrivals.get(name));
    document.head.append(script);
  });
  script.remove();
  arrivals.delete(name);
  if (!contents) throw new Error(`${name} could not be loaded.`);
  return contents;
}

function decompress(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).json();
}

function opened(name, open) {
  const contents = kept.get(name) ?? load(name).then(open);
  kept.delete(name);
  kept.set(name, contents);
  if (kept.size > MOST_FILES_KEPT) kept.delete(kept.keys().next().value);
  contents.catch(() => kept.delete(name));
  return contents;
}

async function entriesOf({ file, entries, q }) {
  const [rows, qvalues] = await Promise.all([decompress(entries), decompress(q)]);
  return rows.map((row, at) => {
    const entry = { file, at, q: qvalues[at] };
    report.fields.forEach((field, column) => (entry[field] = row[column]));
    return entry;
  });
}

// The whole list, some thousands of entries at a time.
async function* lists() {
  for (let number = 0; number < report.lists; number++) {
    yield opened(`list-${number}`, async (blocks) => (await Promise.all(blocks.map(entriesOf))).flat());
  }
}

async function pageOf(entry) {
  const page = (await opened(entry.file, decompress))[entry.at];
  if (page?.id !== entry.id) throw new Error(`${entry.file} is from another report.`);
  return page;
}

// Entries that have been linked to, so that following a link needs no search.
const linked = new Map();

function linkTo(entry, text = entry.title) {
  linked.set(entry.id, entry);
  return Object.assign(element("a", text), { href: `#${entry.id}` });
}

async function entryOf(id) {
  if (linked.has(id)) return linked.get(id);
  for await (const entries of lists()) {
    const entry = entries.find((it) => it.id === id);
    if (entry) return entry;
  }
}
