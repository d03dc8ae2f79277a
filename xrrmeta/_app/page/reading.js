// How the files were read, with a list wherever the user can say otherwise.
import { button, byId, cell, element, heading, redraw, select, table } from "./elements.js";

const SIDES = [["", "Not used"], ["treated", "Treated"], ["control", "Control"]];
const tint = (role = "") => role.match(/treated|control/)?.[0] ?? "";
const counted = (number, one, many) => `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

// `chosen` is sent the titles on each side.
function sideLists(id, arms, chosen) {
  const lists = arms.map(([title, side, detail = ""], at) => {
    const choices = side === "both" ? [["both", "Both sides?"], ...SIDES] : SIDES;
    const list = select({ id: `${id}-${at}`, className: tint(side) }, choices, side, (value) => {
      arms[at][1] = value;
      chosen(...["treated", "control"].map((own) => arms.filter((arm) => arm[1] === own).map((arm) => arm[0])));
    });
    return element("label", {}, list, title + detail);
  });
  return element("div", { className: "sides" }, ...lists);
}

function sheetView(sheet, number, roleNames, own, change) {
  const set = (values) => change((settings) => {
    settings.per_file ??= {};
    if (values) settings.per_file[sheet.place] = { ...settings.per_file[sheet.place], ...values };
    else delete settings.per_file[sheet.place];
  });
  // The user's choices stay in view while they are not yet a whole reading.
  const chosen = Object.entries(own?.columns ?? {}).map(([role, name]) => [sheet.columns.indexOf(name), role]);
  const roles = { ...(chosen.length && sheet.refusal ? {} : sheet.roles), ...Object.fromEntries(chosen) };
  delete roles[-1];

  function setRole(at, role) {
    // A role that another column has is exchanged with this column's.
    const [holder, before] = [Object.keys(roles).find((key) => role && roles[key] === role), roles[at]];
    if (holder !== undefined) roles[holder] = before;
    roles[at] = role;
    const labels = ["study", "year", "review", "comparison", "outcome", "subgroup"];
    const unset = labels.filter((it) => it === before || own?.columns?.[it] === "").map((it) => [it, ""]);
    const pairs = Object.entries(roles).filter(([, it]) => it).map(([key, it]) => [it, sheet.columns[key]]);
    set({ columns: Object.fromEntries([...unset, ...pairs]) });
  }

  const lists = sheet.columns.map((name, at) => {
    const choices = Object.entries({ "": "Not used", ...(roles[at] && { [roles[at]]: roles[at] }), ...roleNames });
    const properties = { id: `role-${number}-${at}`, ariaLabel: `Role of ${name}` };
    return cell(select(properties, choices, roles[at] ?? "", (role) => setRole(at, role)), tint(roles[at]));
  });
  const names = sheet.columns.map((name, at) => heading(name, tint(roles[at])));
  const rows = sheet.rows.map((row) => row.map((text, at) => cell(text, tint(roles[at - 1]))));
  const view = element("div", {}, element("h3", {}, sheet.name));
  if (sheet.refusal) {
    view.append(element("p", { className: "question" }, `${sheet.refusal}\nSay what each column holds, from the lists.`));
    const offers = sheet.offers.map((offer) =>
      element("li", {}, button({}, "Read it this way", () => set(offer.settings)), ` ${offer.first_study}`));
    view.append(element("ul", { className: "offers" }, ...offers));
  }
  view.append(table(sheet.name, [[cell(""), ...lists], [heading("Row"), ...names]], rows, "sheet"));
  if (sheet.more) view.append(element("p", { className: "help" }, `And ${counted(sheet.more, "more row", "more rows")}.`));
  const orNull = (titles) => (titles.length ? titles : null);
  const arms = sheet.arms.map(([title, side]) => {
    const named = ["treated", "control"].find((it) => own?.[`${it}_arms`]?.includes(title));
    return [title, named ?? side];
  });
  view.append(sideLists(`arm-${number}`, arms, (treated, control) =>
    set({ treated_arms: orNull(treated), control_arms: orNull(control) })));
  if (own) view.append(button({ id: `undo-${number}` }, "Undo my changes", () => set(null)));
  return view;
}

function trialsView(trials, settings, change) {
  const rows = trials.map((trial, number) => {
    const key = trial.id.toUpperCase();
    const own = settings.trial_arms?.[key];
    const set = (value) => change((all) => {
      all.trial_arms = { ...all.trial_arms, [key]: value };
      if (!value) delete all.trial_arms[key];
    });
    const arms = trial.arms.map(([title, patients, side]) => [
      title,
      ["treated", "control"].find((it) => own?.[it]?.includes(title)) ?? side,
      patients === null ? "" : ` (n = ${patients.toLocaleString("en")})`,
    ]);
    const use = element("input", { type: "checkbox", id: `use-${number}`, checked: !own?.exclude });
    use.addEventListener("change", () => set(use.checked ? null : { exclude: true }));
    // A side with no arm would fall back on the pattern, which the user has just overruled.
    const lists = sideLists(`trial-${number}`, arms, (treated, control) =>
      set({ treated, control, exclude: Boolean(settings.treated_arms) && !(treated.length && control.length) }));
    const remark = trial.left_out ? `Left out: ${trial.left_out}.` : trial.warnings.join(" ");
    return [cell(element("label", { title: trial.title }, use, `\u00a0${trial.id}`)), cell(lists), cell(remark)];
  });
  return table("Trials", [["Trial", "Arms", "Remarks"].map((it) => heading(it))], rows);
}

function analysesView({ count, analyses }) {
  if (!count) return [];
  const arm = ([label, counts], side) => cell(label ? `${counts} (${label})` : counts, side);
  const rows = analyses.map(({ title, studies, arms, invalid }) => [
    cell(title),
    cell(studies),
    ...(invalid ? [cell("Invalid: see below"), cell("")] : [arm(arms[0], "treated"), arm(arms[1], "control")]),
  ]);
  const header = [heading("Analysis"), heading("Studies"), heading("Treated: events/size", "treated"), heading("Control: events/size", "control")];
  const title = counted(count, "analysis", "analyses") + (count > rows.length ? `, of which the first ${rows.length}` : "");
  return [element("h3", {}, title), table("Analyses", [header], rows)];
}

export function showReading(reading, settings, roleNames, change) {
  const sheets = reading.sheets.map((sheet, at) => sheetView(sheet, at, roleNames, settings.per_file?.[sheet.place], change));
  redraw(byId("sheets"), sheets);
  // Patterns that are in force stay in view, whichever files they were given for.
  byId("safety").hidden = !(reading.trials.length || settings.treated_arms || settings.control_arms);
  byId("ask-arms").hidden = !reading.unsided;
  redraw(byId("trials"), reading.trials.length ? [trialsView(reading.trials, settings, change)] : []);
  redraw(byId("analyses"), analysesView(reading));
  redraw(byId("problems"), reading.problems.map(([kind, text]) => element("li", {}, element("strong", {}, kind), ` ${text}`)));
}
