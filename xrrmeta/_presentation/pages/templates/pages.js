// Shows the front page or the analysis named in the address, loading its part when needed.
"use strict";

const parts = new Map();
const front = document.getElementById("front");
const detail = document.getElementById("detail");
const frontTitle = document.title;
let opened = null;
let frontScroll = 0;

function receivePart(number, pages) {
  parts.set(number, pages);
}

async function loadPage(position) {
  const number = Math.floor(position / report.partSize);
  if (!parts.has(number)) {
    const script = element("script");
    script.src = `report/analyses-${number}.js`;
    await new Promise((done) => {
      script.onload = script.onerror = done;
      document.head.append(script);
    });
  }
  return parts.get(number)?.[position % report.partSize];
}

async function showAnalysis(position) {
  const entry = report.entries[position];
  const page = await loadPage(position);
  if (location.hash !== `#${entry.id}`) return;
  if (!opened) frontScroll = scrollY;
  opened = entry;
  front.hidden = true;
  detail.hidden = false;
  document.title = entry.title;
  const holder = document.getElementById("analysis");
  if (page?.id !== entry.id) {
    const advice = "Keep report.html beside the folder named report that was written with it.";
    holder.replaceChildren(element("p", `This analysis could not be loaded. ${advice}`));
    return;
  }
  holder.innerHTML = page.html;
  scrollTo(0, 0);
  holder.querySelector("h2").focus({ preventScroll: true });
  await drawFigures(holder, page.figures);
}

async function showFront() {
  if (!opened) return;
  const link = front.querySelector(`a[href="#${opened.id}"]`);
  opened = null;
  front.hidden = false;
  detail.hidden = true;
  document.title = frontTitle;
  await repaint();
  scrollTo(0, frontScroll);
  link?.focus({ preventScroll: true });
}

function route() {
  const position = report.entries.findIndex((entry) => `#${entry.id}` === location.hash);
  return position < 0 || report.inline.length ? showFront() : showAnalysis(position);
}

async function start() {
  if (document.getElementById("list")) startList();
  const agreement = document.getElementById("agreement");
  if (agreement) await drawFigures(agreement, report.agreement);
  for (const [at, holder] of document.querySelectorAll(".inline").entries()) {
    await drawFigures(holder, report.inline[at]);
  }
  // The plots above it have moved the place that the address names.
  document.querySelector(".inline:target")?.scrollIntoView();
  addEventListener("hashchange", route);
  await route();
  document.body.dataset.ready = "true";
}

start();
