// The server holds the state. This sends it the user's actions in order, and keeps its last reply.
const BUSY_MILLISECONDS = 100;
const IDLE_MILLISECONDS = 1000;
const GONE = "xrrmeta is no longer running. Start `xrrmeta app` again, and open the address that it prints.";

export const latest = { number: 0, revision: -1, view: null, job: {}, notices: [], error: "" };
// The outcomes and files whose details this tab asks for.
export const opened = new Set();
const waiting = [];
let sent = 0;
// The revision that the user is acting on: the one that was drawn, and then their own changes.
let basis = -1;
let isErrorDrawn = true;
let show, timer;

export const isBusy = () => waiting.length > 0;
export const redraw = () => show();

export function noteDrawn() {
  document.body.dataset.revision = basis = latest.revision;
  isErrorDrawn = true;
}

export function connect(showLatest) {
  show = showLatest;
  addEventListener("focus", poll);
  document.addEventListener("visibilitychange", poll);
  act("look");
}

// `values` may be a function that has work to do first. `replied` hears of an action that was done.
export function act(action, values = {}, replied = () => {}) {
  if (isErrorDrawn && action !== "look") latest.error = "";
  document.body.setAttribute("aria-busy", true);
  sent++;
  if (waiting.push({ action, values, replied }) === 1) sendAll();
}

export function upload(files) {
  act("add_files", async () => {
    const arrivals = [];
    for (const file of files) {
      try {
        arrivals.push([(await ask("PUT", `arrivals?name=${encodeURIComponent(file.name)}`, file)).ticket, file.name]);
      } catch (error) {
        complain(error.message === GONE ? `${file.name} could not be sent. It may be a folder, or too large.` : error.message);
      }
    }
    return { arrivals };
  });
}

// The page is drawn only once every action is answered, so no reply undoes a later change.
async function sendAll() {
  while (isBusy()) {
    const { action, values, replied } = waiting[0];
    try {
      // Whatever went wrong must be seen before anything runs.
      if (action === "start" && latest.error) throw new Error("Nothing was started.");
      const reply = await exchange(basis, action, typeof values === "function" ? await values() : values);
      adopt(reply);
      if (reply.wasCurrent) basis = reply.revision;
      if (reply.refusal) complain(reply.refusal);
      else replied(reply);
    } catch (error) {
      complain(error.message);
    }
    waiting.shift();
  }
  show();
  pollLater();
}

// Follows a job, and what other tabs do.
async function poll() {
  if (isBusy() || (document.hidden && !latest.job.running)) return pollLater();
  const [sentBefore, viewBefore] = [sent, latest.view];
  try {
    const reply = await exchange(latest.revision, "poll", {});
    // An action made meanwhile has a reply of its own.
    if (sent === sentBefore) adopt(reply);
    pollLater();
  } catch (error) {
    complain(error.message);
  }
  show({ onlyJob: latest.view === viewBefore });
}

function pollLater() {
  clearTimeout(timer);
  timer = setTimeout(poll, latest.job.running ? BUSY_MILLISECONDS : IDLE_MILLISECONDS);
}

function adopt({ number, revision, view = latest.view, job, notices }) {
  if (number > latest.number) Object.assign(latest, { number, revision, view, job, notices });
}

function complain(message) {
  isErrorDrawn = false;
  if (!latest.error.includes(message)) latest.error = `${latest.error}\n${message}`.trim();
}

function exchange(revision, action, values) {
  return ask("POST", "actions", JSON.stringify({ revision, opened: [...opened], action, arguments: values }));
}

async function ask(method, path, body) {
  const response = await fetch(path, { method, body }).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  const answer = await response.json().catch(() => ({ error: "xrrmeta met a fault. The terminal has the details." }));
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
