// How each file was read: its questions, its sheets' columns, and then its analyses.
import { controls } from "./controls.js";
import { bullets, button, byId, cell, checkbox, counted, element, folding, heading, help, list, table } from "./elements.js";
import { paged } from "./paging.js";
import { act, opened } from "./server.js";
import { outcomesView } from "./studies.js";

const SIDES = [["", "Not used"], ["treated", "Treated"], ["control", "Control"]];
const tint = (role = "") => role.match(/treated|control/)?.[0] ?? "";

// A button that goes when it is pressed hands the keyboard's focus to its file's heading.
function actOnFile(pressed, action, values) {
  pressed.closest(".file").querySelector("h3").focus({ preventScroll: true });
  act(action, values);
}

const fileButton = (text, action, values) => button({}, text, ({ target }) => actOnFile(target, action, values));

export function filesView({ files, record, boxes, roleChoices }) {
  const [paging, shown] = paged("files", files, {
    one: "file",
    many: "files",
    textOf: (it) => it.name,
    marked: ["Not read", (it) => it.needsAttention],
  });
  return [paging, shown.map((file) => fileView(file, roleChoices)), record && recordView(record, boxes.record)];
}

function fileView(file, roleChoices) {
  const open = ({ target }) => {
    opened.add(file.name);
    actOnFile(target, "look");
  };
  return element(
    "div",
    { key: file.name, className: "file" },
    element("h3", { tabIndex: -1 }, file.name),
    file.damage.map((damage) => damageView(damage, file.name)),
    file.sheets.map((sheet) => sheetView(sheet, roleChoices)),
    bullets("notes", file.notes),
    outcomesView(`file ${file.name}`, file.outcomes),
    file.subgroupColumns.length > 0 && subgroupsView(file),
    file.isFolded && element("p", {}, button({}, "Show how it was read", open)),
    file.boxes.length > 0 && folding("More about reading this file", file.boxes.some((it) => it.refusal), controls(file.boxes, file.name)),
  );
}

function subgroupsView({ name, subgroupColumns }) {
  const onchange = ({ currentTarget }) =>
    act("form_subgroups", { file: name, columns: [...currentTarget.querySelectorAll(":checked")].map((it) => it.value) });
  const options = subgroupColumns.map(([value, checked]) =>
    element("label", { key: value }, element("input", { type: "checkbox", value, checked }), ` ${value}`));
  return element("div", { className: "controls" }, element("fieldset", { className: "several", onchange }, element("legend", {}, "Form subgroups by"), options));
}

function damageView({ place, name, reason, aside }, file) {
  if (aside) return asideView(place, name);
  const remove = button({}, "Remove the file", () => {
    byId("browse").focus({ preventScroll: true });
    act("remove_files", { names: [file] });
  });
  return element(
    "div",
    { key: place, className: "damage" },
    element("p", {}, element("strong", {}, `${name} could not be read. `), reason),
    element("p", { className: "buttons" }, name === file && remove, fileButton("Go on without it", "set_aside", { place, aside: true })),
  );
}

const asideView = (place, name) =>
  element("p", { key: place, className: "help" }, `${name} is not used. `, fileButton("Look at it again", "set_aside", { place, aside: false }));

function sheetView(sheet, roleChoices) {
  const { place, name, question, offers, draft } = sheet;
  if (question && sheet.aside) return asideView(place, name);
  const offer = ({ flags, label, reads }) => {
    const take = ({ target }) => {
      target.closest(".sheet").querySelector("details").open = false;
      actOnFile(target, "take_offer", { place, offer: flags });
    };
    return element("li", { key: flags }, button({}, label, take), " ", element("span", { className: "help" }, reads));
  };
  const asking = question && element(
    "div",
    { className: "question" },
    element("p", {}, element("strong", {}, `${name} is not read yet. `), question),
    offers.length > 0 && element("ul", { className: "offers" }, offers.map(offer)),
    element("p", {}, sheet.columns.length > 0 && `${offers.length ? "Or say" : "Say"} what each column holds, from the lists below. `,
      fileButton("Go on without it", "set_aside", { place, aside: true })),
  );
  const parts = [
    columnsTable(sheet, roleChoices),
    sheet.more > 0 && help(`And ${counted(sheet.more, "more row", "more rows")}.`),
    sideLists(sheet.arms, (arm, side) => act("set_side", { place, arm, side })),
    sheet.arms.length > 2 && help("Once you choose a side here, a study's arms on one side are summed."),
    sheet.swappedSince && help("You swapped the arms after this reading. The studies below are as they will be analysed."),
    draft && draftView(place, draft),
    sheet.chosen && element("p", {}, fileButton("Forget my choices for this sheet", "reset_sheet", { place })),
  ];
  return element("div", { key: place, className: "sheet" }, asking, folding(sheet.summary, Boolean(question || draft), parts));
}

function columnsTable({ place, name, columns, roles, rows }, roleChoices) {
  const known = new Set(roleChoices.flatMap(([, group]) => group.map(([role]) => role)));
  const lists = columns.map((column, at) => {
    const role = roles[at] ?? "";
    const choices = [["", "Not used"], ...roleChoices, ...(role && !known.has(role) ? [[role, role]] : [])];
    const choose = (chosen) => act("set_role", { place, column: at, role: chosen });
    return cell(list({ "aria-label": `Role of ${column}` }, choices, role, choose), tint(role));
  });
  const names = columns.map((column, at) => heading(column, { className: tint(roles[at]) }));
  const lines = rows.map((row) => element("tr", {}, row.map((text, at) => cell(text, tint(roles[at - 1])))));
  return table(`First rows of ${name}`, [[cell(""), lists], [heading("Row"), names]], lines, { className: "columns" });
}

function draftView(place, { lacking, cautions }) {
  return element(
    "div",
    { className: "question draft", role: "status" },
    element("p", {}, element("strong", {}, "These choices are not in use yet. "), lacking),
    bullets("", lacking ? [] : cautions),
    element("p", { className: "buttons" }, !lacking && fileButton("Use them anyway", "confirm_roles", { place }), fileButton("Discard them", "discard_roles", { place })),
  );
}

// Each arm is [its name in the file, the text to show, its side].
function sideLists(arms, chosen) {
  const lists = arms.map(([arm, text, side]) => {
    const choices = side === "both" ? [["both", "Both sides?"], ...SIDES] : SIDES;
    return element("label", { key: arm }, list({ className: tint(side) }, choices, side, (it) => chosen(arm, it)), text);
  });
  return element("div", { className: "sides" }, lists);
}

function recordView({ trials, unsided, notes, outcomes }, boxes) {
  const [paging, shown] = paged("trials", trials, {
    one: "trial",
    many: "trials",
    textOf: (it) => `${it.id} ${it.title}`,
    marked: ["With a remark", (it) => it.remark],
  });
  const rows = shown.map(({ id, title, included, arms, remark }) => {
    const tick = checkbox({}, included, (ticked) => act("tick_trial", { trial: id, included: ticked }));
    const lists = sideLists(arms, (arm, side) => act("set_trial_side", { trial: id, arm, side }));
    return element("tr", { key: id }, cell(element("label", { title }, tick, `\u00a0${id}`)), cell(lists), cell(remark));
  });
  return element(
    "div",
    { className: "file", id: "record" },
    element("h3", { tabIndex: -1 }, trials.length ? "Trials and their adverse events" : "Arms"),
    unsided && element("p", { className: "question" }, "Which arms are treated, and which control? Give a pattern for each, or choose from the lists."),
    controls(boxes),
    paging,
    trials.length > 0 && table("Trials", [["Trial", "Arms", "Remarks"].map((it) => heading(it))], rows),
    bullets("notes", notes),
    outcomesView("record", outcomes),
  );
}
