// Each analysis with its studies, where the user can swap and name the arms, correct and untick.
import { bullets, button, cell, checkbox, counted, element, heading, help, table, textBox } from "./elements.js";
import { paged } from "./paging.js";
import { act, opened, redraw } from "./server.js";

const SIDES = ["treated", "control"];
const SIDE_NAMES = ["Treated", "Control"];
// These belong to this tab, and change no result.
const folded = new Set();
const changedAlone = new Set();
const currentRows = new Map();

export function outcomesView(key, outcomes) {
  const [paging, shown] = paged(key, outcomes, {
    one: "analysis",
    many: "analyses",
    textOf: (it) => it.title,
    marked: ["Edited or faulty", (it) => it.edited || it.invalid],
  });
  return [paging, shown.map(outcomeView)];
}

function outcomeView(outcome) {
  const { key, title, included } = outcome;
  const isOpen = Boolean(outcome.studies) && !folded.has(key);
  const toggle = () => {
    (isOpen ? folded : opened).add(key);
    (isOpen ? opened : folded).delete(key);
    act("look");
  };
  const badge = (text, className = "") => element("span", { className: `badge ${className}` }, text);
  const top = element(
    "div",
    { className: "top" },
    checkbox({ "aria-label": `Analyse ${title}` }, included, (ticked) => act("tick_outcome", { outcome: key, included: ticked })),
    element("h4", {}, button({ className: "fold", "aria-expanded": isOpen }, title, toggle)),
    element("span", { className: "totals" }, summary(outcome)),
    outcome.invalid && badge("has a fault", "bad"),
    outcome.edited && badge("edited"),
    !isOpen && outcome.noteCount > 0 && badge(counted(outcome.noteCount, "note", "notes")),
  );
  return element("div", { key, className: `outcome${included ? "" : " unticked"}` }, top, isOpen && included && details(outcome));
}

function summary({ totals, arms, included }) {
  if (!totals.length) return included ? "No study is used." : "Left out.";
  if (totals[0].subgroup) return `${counted(totals.length, "subgroup", "subgroups")}, not pooled`;
  const [treated, control] = totals[0].counts.map((counts, at) => (arms[at] ? `${counts} (${arms[at]})` : counts));
  return `${counted(totals[0].studies, "study", "studies")}: ${treated} against ${control}`;
}

function details(outcome) {
  const { key, alike } = outcome;
  const everywhere = alike > 1 && !changedAlone.has(key);
  const setScope = (ticked) => {
    if (ticked) changedAlone.delete(key);
    else changedAlone.add(key);
    redraw();
  };
  const [paging, shown] = paged(key, outcome.studies, {
    one: "study",
    many: "studies",
    textOf: (it) => it.label,
    marked: ["Edited or faulty", (it) => it.fault || !it.included || Object.keys(it.typed).length],
  });
  const undo = ({ target }) => {
    target.closest(".outcome").querySelector(".fold").focus();
    act("undo_edits", { outcome: key });
  };
  return [
    bullets("notes", outcome.notes),
    alike > 0 && element(
      "p",
      { className: "buttons" },
      button({}, "Swap the arms", () => act("swap_arms", { outcome: key, everywhere })),
      alike > 1 && element("label", {}, checkbox({}, everywhere, setScope), ` Swap and name them in all ${alike.toLocaleString("en")} analyses of these arms`),
    ),
    paging,
    studiesTable(outcome, shown, everywhere),
    outcome.edited && element("div", { className: "edits" }, help("Your edits, as the report will list them:"), bullets("", outcome.edits), button({}, "Undo these edits", undo)),
  ];
}

function studiesTable(outcome, studies, everywhere) {
  // An edit names an arm, or a count, by its position as it was read.
  const armAsRead = (arm) => (outcome.swapped ? 1 - arm : arm);
  const hasSubgroups = outcome.studies.some((it) => it.subgroup);
  const countNames = ["Events", outcome.personTime ? "Follow-up time" : "Patients"];
  const current = studies.find((it) => it.key === currentRows.get(outcome.key)) ?? studies[0];

  const armHeading = (side, arm) => {
    const rename = (name) => act("name_arm", { outcome: outcome.key, arm: armAsRead(arm), name, everywhere });
    const box = textBox({ "aria-label": `Name of the ${side} arm`, placeholder: "Name this arm" }, outcome.arms[arm], rename);
    const name = outcome.alike ? box : element("div", {}, outcome.arms[arm]);
    const column = outcome.eventColumns[armAsRead(arm)];
    return heading([SIDE_NAMES[arm], column && element("small", {}, ` from “${column}”`), name], { scope: "colgroup", colSpan: 2, className: side });
  };
  const row = (study) => {
    const place = { outcome: outcome.key, study: study.key };
    // Tab passes through one row, and the arrow keys choose which.
    const stop = { tabIndex: study === current ? 0 : -1, onfocus: ({ target }) => enterRow(target, place) };
    const counts = SIDES.flatMap((side, arm) => countNames.map((countName, part) => {
      const position = 2 * armAsRead(arm) + part;
      const isCorrected = position in study.typed;
      const properties = {
        ...stop,
        "aria-label": `${study.label}, ${side} ${countName.toLowerCase()}`,
        "aria-invalid": study.faultAt.includes(position),
        className: isCorrected ? "corrected" : "",
        title: isCorrected ? `It was read as ${study.asRead[position] || "empty"}.` : "",
        inputMode: "decimal",
        disabled: !study.included,
      };
      const correct = (typed) => act("correct_count", { ...place, position, typed });
      return cell(textBox(properties, study.typed[position] ?? study.asRead[position], correct), side);
    }));
    const tick = checkbox(stop, study.included, (included) => act("tick_study", { ...place, included }));
    const name = element("th", { scope: "row" }, element("label", {}, tick, study.label), study.fault && element("p", { className: "fault" }, study.fault));
    return element("tr", { key: study.key, className: study.included ? "" : "unticked" }, name, counts, hasSubgroups && cell(study.subgroup));
  };
  const header = [
    [heading("Study", { rowSpan: 2 }), SIDES.map(armHeading), hasSubgroups && heading("Subgroup", { rowSpan: 2 })],
    SIDES.map((side) => countNames.map((name) => heading(name, { className: side }))),
  ];
  return table(`Studies of ${outcome.title}`, header, studies.map(row), { className: "studies", onkeydown: moveByArrow });
}

function enterRow(box, { outcome, study }) {
  currentRows.set(outcome, study);
  for (const it of box.closest("tbody").querySelectorAll("input")) it.tabIndex = it.closest("tr") === box.closest("tr") ? 0 : -1;
}

function moveByArrow(event) {
  const direction = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
  const from = event.target.closest("tbody :is(td, th)");
  const row = direction && from?.parentElement[direction];
  if (!row) return;
  event.preventDefault();
  const box = row.cells[from.cellIndex].querySelector("input:enabled") ?? row.querySelector("input");
  box.focus();
  box.select();
}
