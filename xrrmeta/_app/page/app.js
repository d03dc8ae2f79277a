// The server holds the state. Each action changes it there, and the page then shows it.
import { addControls } from "./controls.js";
import { button, byId, element, redraw } from "./elements.js";
import { showReading } from "./reading.js";

const POLL_MILLISECONDS = 100;
const GONE = "xrrmeta is no longer running. Start `xrrmeta app` again, and open the address that it prints.";
let state, roles, showSettings;
let queue = Promise.resolve();
let waiting = 0;
let shownReport = 0;
let polling = false;

async function ask(method, path, body) {
  const response = await fetch(path, { method, body }).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  const answer = await response.json().catch(() => ({ error: "xrrmeta met a fault. The terminal has the details." }));
  if (answer.error && !response.ok) throw new Error(answer.error);
  return answer;
}

// One at a time and in order, so that Analyse follows the change that was made just before it.
function act(action) {
  const afterOthers = waiting++ > 0;
  document.body.ariaBusy = true;
  queue = queue.then(async () => {
    if (!afterOthers) byId("error").textContent = "";
    const slow = setTimeout(() => (byId("status").textContent ||= "Reading…"), 400);
    try {
      // What follows a refused change must not go on without it.
      if (!byId("error").textContent) await action();
    } catch (error) {
      byId("error").textContent = error.message;
    }
    try {
      show(await ask("GET", "state"));
    } catch (error) {
      byId("error").textContent = error.message;
    }
    clearTimeout(slow);
    document.body.ariaBusy = --waiting > 0;
  });
}

function change(edit) {
  act(() => {
    const settings = structuredClone(state.settings);
    edit(settings);
    return ask("PUT", "settings", JSON.stringify(settings));
  });
}

function upload(files) {
  act(async () => {
    const refusals = [];
    for (const file of files) {
      await ask("PUT", `files?name=${encodeURIComponent(file.name)}`, file).catch((error) =>
        refusals.push(error.message === GONE ? `${file.name} could not be sent. It may be a folder, or too large.` : error.message));
    }
    if (refusals.length) throw new Error([...new Set(refusals)].join("\n"));
  });
}

function show(next) {
  state = next;
  const remove = (name) => () => {
    act(() => ask("DELETE", `files?name=${encodeURIComponent(name)}`));
    byId("browse").focus();
  };
  redraw(byId("files"), state.files.map((name) => element("li", {}, name, button({ ariaLabel: `Remove ${name}` }, "×", remove(name)))));
  byId("reading").hidden = !state.reading;
  byId("method").hidden = !state.reading?.ready;
  if (state.reading) showReading(state.reading, state.settings, roles, change);
  showSettings(state.settings);
  showJob(state.job);
}

function showJob(job) {
  byId("status").textContent = job.text ?? "";
  byId("bar").hidden = byId("cancel").hidden = !job.running;
  if (job.share > 0 && job.share < 1) byId("bar").value = job.share;
  else byId("bar").removeAttribute("value");
  for (const it of document.querySelectorAll("#run, [data-download]")) it.ariaDisabled = job.running;
  if (job.error) byId("error").textContent = job.error;
  byId("results").hidden = !job.report;
  if (job.report !== shownReport) {
    shownReport = job.report;
    const frame = element("iframe", { title: "Report", src: "results/report.html" });
    byId("frame").replaceChildren(...(job.report ? [frame] : []));
  }
  if (job.running && !polling) follow().catch((error) => (byId("error").textContent = error.message));
}

async function follow() {
  polling = true;
  let job;
  try {
    do {
      await new Promise((done) => setTimeout(done, POLL_MILLISECONDS));
      showJob((job = await ask("GET", "job")));
    } while (job.running);
  } finally {
    polling = false;
  }
  if (job.download) element("a", { href: "download", download: "" }).click();
  if (job.kind === "report" && job.report) {
    byId("results-heading").focus();
    byId("results").scrollIntoView();
  }
}

function start(kind, pressed) {
  if (pressed.ariaDisabled === "true") return;
  act(async () => showJob(await ask("POST", `job?kind=${kind}`)));
}

function listen() {
  const on = (id, event, action) => byId(id).addEventListener(event, action);
  on("browse", "click", () => byId("chooser").click());
  on("chooser", "change", ({ target }) => {
    upload([...target.files]);
    target.value = "";
  });
  on("example", "click", () => act(() => ask("POST", "example")));
  const openPaste = (open) => {
    byId("paste").hidden = !open;
    byId("open-paste").ariaExpanded = open;
  };
  byId("cells").value = sessionStorage.getItem("cells") ?? "";
  openPaste(Boolean(byId("cells").value));
  on("open-paste", "click", () => {
    openPaste(byId("paste").hidden);
    byId("cells").focus();
  });
  on("cells", "input", ({ target }) => sessionStorage.setItem("cells", target.value.slice(0, 1e6)));
  on("use-cells", "click", () => upload([new File([byId("cells").value], "pasted.tsv")]));
  on("run", "click", ({ target }) => start("report", target));
  on("cancel", "click", () => {
    act(() => ask("DELETE", "job"));
    byId("run").focus();
  });
  for (const it of document.querySelectorAll("[data-download]")) {
    it.addEventListener("click", () => start(it.dataset.download, it));
  }
  for (const name of ["dragover", "dragleave", "drop"]) {
    addEventListener(name, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", name === "dragover");
      if (name === "drop") upload([...event.dataTransfer.files]);
    });
  }
}

listen();
act(async () => {
  const described = await ask("GET", "controls");
  roles = described.roles;
  showSettings = addControls(described.controls, change);
});
