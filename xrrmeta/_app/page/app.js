// Draws the page from the server's last reply, and turns what the user does into actions.
import { controls } from "./controls.js";
import { bullets, button, byId, draw, element, folding, help } from "./elements.js";
import { filesView } from "./files.js";
import { act, connect, isBusy, latest, noteDrawn, upload } from "./server.js";

const ROOM_ABOVE_PLOT = 40;
const LONGEST_PRESS_MILLISECONDS = 1000;
// The jobs that this tab started and has not yet seen the end of.
const awaited = new Set();
let shownReport = 0;
let hadReport = false;
let pressTimer = null;

function show({ onlyJob = false } = {}) {
  const { view, job, notices } = latest;
  const setText = (id, text) => draw(byId(id), text);
  // A button that moved between the press and the release would lose the click.
  if (pressTimer || isBusy()) return;
  setText("error", [latest.error, job.error].filter(Boolean).join("\n"));
  setText("notices", notices.join("\n"));
  if (view) {
    if (!onlyJob) showView(view);
    showJob(job, view.blockers);
    showReport(job.report, view.boxes.forest);
    deliver(job);
  }
  noteDrawn();
  document.body.setAttribute("aria-busy", false);
}

const fold = (summary, boxes, ...more) => folding(summary, boxes.some((it) => it.refusal), ...more, controls(boxes));

function showView(view) {
  byId("reading").hidden = byId("method").hidden = !view.names.length;
  draw(byId("files"), fileNames(view.names));
  draw(byId("read"), filesView(view));
  draw(
    byId("settings"),
    controls(view.boxes.main),
    fold("More settings", view.boxes.more),
    view.otherSettings.length > 0 && help(`Also in force: ${view.otherSettings.join("; ")}.`),
  );
  draw(
    byId("readiness"),
    view.blockers.length > 0 && element("div", { className: "question" }, element("strong", {}, "Before you can analyse:"), bullets("", view.blockers)),
    view.omissions.map((line) => element("p", { className: "omission" }, line)),
  );
}

function fileNames(names) {
  const remove = (removed) => () => {
    byId("browse").focus();
    act("remove_files", { names: removed });
  };
  const item = ([name, isUnread]) =>
    element("li", { key: name, className: isUnread ? "unread" : "" }, name, isUnread && " (see below)", button({ "aria-label": `Remove ${name}` }, "×", remove([name])));
  const all = names.map(([name]) => name);
  return [names.map(item), names.length > 1 && element("li", { className: "all" }, button({}, "Remove all", remove(all)))];
}

function showJob(job, blockers) {
  hadReport = latest.view.names.length > 0 && (hadReport || job.report > 0);
  const outdated = hadReport && !job.report ? "The data or the settings have changed. Analyse again to see results." : "";
  draw(byId("status"), job.text || outdated);
  byId("bar").hidden = byId("cancel").hidden = !job.isBusy;
  if (job.share > 0 && job.share < 1) byId("bar").value = job.share;
  else byId("bar").removeAttribute("value");
  byId("run").setAttribute("aria-disabled", job.isBusy || blockers.length > 0);
  for (const it of document.querySelectorAll("[data-download]")) it.setAttribute("aria-disabled", job.isBusy);
}

function showReport(report, forestBoxes) {
  byId("results").hidden = !report;
  // Without a report, the layout's boxes stay within reach, since one of them may block Analyse.
  draw(byId("layout-early"), !report && fold("Lay out the forest plot", forestBoxes));
  draw(byId("layout"), report > 0 && fold("Lay out the forest plot", forestBoxes, help("It applies to every analysis, and to the downloads.")));
  if (report === shownReport) return;
  shownReport = report;
  // A report that follows another at once is the same one redrawn, so it opens where that one was.
  const earlier = byId("frame").firstChild?.contentWindow;
  const address = (byId("alone").href = `runs/${report}/report.html`);
  const onload = ({ target }) => earlier && scrollToPlot(target);
  draw(byId("frame"), report > 0 && element("iframe", { key: report, title: "Report", src: address + (earlier?.location.hash ?? ""), onload }));
}

function scrollToPlot({ contentWindow, contentDocument }) {
  const scroll = () => {
    const plot = contentDocument.querySelector("[data-kind=forest]");
    if (!plot) return;
    if (plot.querySelector("svg")) observer.disconnect();
    contentWindow.scrollBy(0, plot.getBoundingClientRect().top - ROOM_ABOVE_PLOT);
  };
  const observer = new MutationObserver(scroll);
  observer.observe(contentDocument, { childList: true, subtree: true });
  scroll();
}

// Hands over the results of the jobs that this tab started.
function deliver(job) {
  for (const number of awaited) {
    if (job.running && job.job === number) continue;
    awaited.delete(number);
    if (job.downloads.includes(number)) Object.assign(document.createElement("a"), { href: `runs/${number}/download`, download: "" }).click();
    if (job.report === number) {
      byId("results-heading").focus();
      byId("results").scrollIntoView();
    }
  }
}

function start(kind) {
  // An action that is still on its way may cancel the job.
  if (latest.job.isBusy && !isBusy()) return;
  act("start", { kind }, ({ job }) => awaited.add(job.job));
}

const on = (id, event, action) => byId(id).addEventListener(event, action);

function listenForData() {
  on("browse", "click", () => byId("chooser").click());
  on("chooser", "change", ({ target }) => {
    upload([...target.files]);
    target.value = "";
  });
  on("example", "click", () => act("add_example"));
  const openPaste = (open) => {
    byId("paste").hidden = !open;
    byId("open-paste").setAttribute("aria-expanded", open);
  };
  byId("cells").value = sessionStorage.getItem("cells") ?? "";
  openPaste(Boolean(byId("cells").value));
  on("open-paste", "click", () => {
    openPaste(byId("paste").hidden);
    byId("cells").focus();
  });
  on("cells", "input", ({ target }) => sessionStorage.setItem("cells", target.value.slice(0, 1e6)));
  on("use-cells", "click", () => {
    if (!byId("cells").value.trim()) return byId("cells").focus();
    upload([new File([byId("cells").value], "pasted.tsv")]);
  });
  for (const name of ["dragover", "dragleave", "drop"]) {
    addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", name === "dragover");
      if (name === "drop") upload([...event.dataTransfer.files]);
    });
  }
}

function listenForJobs() {
  on("run", "click", () => start("report"));
  on("cancel", "click", () => {
    act("cancel");
    byId("run").focus();
  });
  for (const it of document.querySelectorAll("[data-download]")) it.addEventListener("click", () => start(it.dataset.download));
}

function holdStillWhilePressed() {
  const releaseAfter = (milliseconds) => {
    clearTimeout(pressTimer);
    pressTimer = setTimeout(() => {
      pressTimer = null;
      show();
    }, milliseconds);
  };
  // An open list swallows the release.
  addEventListener("pointerdown", ({ target }) => target.closest("select") || releaseAfter(LONGEST_PRESS_MILLISECONDS));
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => releaseAfter(0));
}

listenForData();
listenForJobs();
holdStillWhilePressed();
connect(show);
