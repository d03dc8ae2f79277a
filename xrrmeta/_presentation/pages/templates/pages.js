// Shows what the address names: the front page, an analysis, or a review's summary of findings.
"use strict";

const REVIEW = "#review=";
const ANALYSIS = /^#[0-9a-f]{12}$/;
const MOST_OUTCOMES_IN_FRONT = 20;
const front = byId("front");
const holder = byId("analysis");
const frontTitle = document.title;
const inline = [...document.querySelectorAll(".inline")];
const showList = byId("list") ? startList() : () => {};
let lastOpened = null;
let frontScroll = 0;

const reviewAddress = (review) => REVIEW + encodeURIComponent(review);

function showDetail(title, contents, review) {
  if (!front.hidden) [frontScroll, lastOpened] = [scrollY, location.hash];
  front.hidden = true;
  byId("detail").hidden = false;
  byId("to-findings").hidden = review === undefined;
  byId("to-findings").href = reviewAddress(review);
  document.title = title;
  holder.replaceChildren(...contents);
  scrollTo(0, 0);
  holder.querySelector("h2")?.focus({ preventScroll: true });
}

// The tables are linked only where the folder lies beside this page. Sent alone, a large report has
// no analysis to open either, and then says so.
async function linkWhatIsThere() {
  if (report.size && (await fromFolder("analyses-0").catch(() => false))) {
    for (const link of document.querySelectorAll("a[data-file]")) link.href = link.textContent;
  } else if (report.size && !("analyses-0" in report.held)) {
    byId("alone").hidden = false;
    const unlink = () => {
      for (const link of front.querySelectorAll("a[href]")) {
        const address = link.getAttribute("href");
        if (ANALYSIS.test(address) || address.startsWith(REVIEW)) link.removeAttribute("href");
      }
    };
    new MutationObserver(unlink).observe(front, { childList: true, subtree: true });
    unlink();
  }
}

async function showAnalysis(entry) {
  const page = await pageOf(entry);
  if (location.hash !== `#${entry.id}`) return;
  const article = Object.assign(element("div"), { innerHTML: page.html });
  if (entry.q && report.size > 1 && !report.screen) {
    const adjusted = `Adjusted for the other analyses of this run, the exact test has q ${entry.q.replace(/^\d/, "= $&")}.`;
    article.querySelector(".verdict").append(element("p", adjusted));
  }
  const signal = report.screen && screenTerms.get(entry.id)?.sentence;
  if (signal) article.querySelector(".verdict").prepend(element("p", signal));
  showDetail(entry.title, [article], entry.review);
  await drawFigures(holder, page.figures);
}

async function showFront() {
  if (!front.hidden) return;
  front.hidden = false;
  byId("detail").hidden = true;
  document.title = frontTitle;
  await repaint();
  scrollTo(0, frontScroll);
  const links = [...front.querySelectorAll("a[href]")];
  links.findLast((link) => link.getAttribute("href") === lastOpened)?.focus({ preventScroll: true });
}

async function route() {
  const address = location.hash;
  try {
    if (address.startsWith(REVIEW)) {
      const review = decodeURIComponent(address.slice(REVIEW.length));
      const contents = await summaryOfFindings(review);
      if (address === location.hash) showDetail(review, contents);
      return;
    }
    if (!address || address.startsWith(LIST)) {
      const wasInFront = !front.hidden;
      await showList(address || LIST);
      // A browser finds the place itself only if the address has no filter.
      if (wasInFront && address) byId("analyses")?.scrollIntoView();
    }
    const entry = !inline.length && ANALYSIS.test(address) && (await entryOf(address.slice(1)));
    if (address === location.hash) await (entry ? showAnalysis(entry) : showFront());
  } catch {
    showDetail(frontTitle, [element("p", `This could not be loaded. ${MISSING}`)]);
  }
}

async function start() {
  const linking = linkWhatIsThere();
  await showList(location.hash.startsWith(LIST) ? location.hash : LIST);
  const { value: entries = [] } = await lists().next();
  if (byId("own-findings")) {
    const { review } = entries[0];
    const link = Object.assign(element("a", "Summary of findings"), { href: reviewAddress(review) });
    const whole = report.size <= MOST_OUTCOMES_IN_FRONT;
    byId("own-findings").append(...(whole ? await summaryOfFindings(review) : [element("p", link)]));
  }
  for (const section of document.querySelectorAll("#screen, #agreement")) {
    await drawFigures(section, report.figures);
  }
  for (const [at, place] of inline.entries()) {
    await drawFigures(place, (await pageOf(entries[at])).figures);
  }
  // The plots above it have moved the place that the address names.
  document.querySelector(".inline:target")?.scrollIntoView();
  addEventListener("hashchange", route);
  await Promise.all([route(), linking]);
  document.body.dataset.ready = "true";
}

start();
