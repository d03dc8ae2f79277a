// One control for each setting, as the server describes it.
import { byId, element, select } from "./elements.js";

const isSet = (value) => value !== "" && value !== false && value?.length !== 0;

function make(control, change) {
  const { name, label, help, type, choices, words } = control;
  const id = `setting-${name}`;
  const set = (value) => change((settings) => {
    delete settings[name];
    if (isSet(value) && value !== control.default) settings[name] = value;
  });
  const note = element("p", { className: "help", id: `${id}-help` }, help);

  if (words || (type === "array" && choices.length)) {
    const kind = words ? "radio" : "checkbox";
    const inputs = choices.map((value) => element("input", { type: kind, name, value }));
    const labels = inputs.map((it) => element("label", {}, it, ` ${words?.[it.value] ?? it.value}`));
    const group = element("fieldset", { className: words ? "" : "several" }, element("legend", {}, label), ...labels);
    if (!words) group.append(element("p", { className: "help" }, "With none ticked, five that suit the model, and the review's own."));
    group.addEventListener("change", () => {
      const ticked = inputs.filter((it) => it.checked).map((it) => it.value);
      set(words ? ticked[0] : ticked);
    });
    return [group, (value) => inputs.forEach((it) => (it.checked = [value].flat().includes(it.value)))];
  }

  let input, show;
  if (type === "boolean") {
    input = element("input", { type: "checkbox", id, onchange: () => set(input.checked) });
    show = (value) => (input.checked = value);
  } else if (type === "choice") {
    const options = choices.map((choice) => [choice, choice.replaceAll("_", " ")]);
    input = select({ id }, [...(control.default ? [] : [["", "by the model"]]), ...options], "", set);
    show = (value) => (input.value = value ?? "");
  } else {
    input = element("input", { type: "text", id, placeholder: control.default ?? "", spellcheck: false });
    input.addEventListener("change", () => {
      const text = input.value.trim();
      if (type === "array") return set(text.split(";").map((part) => part.trim()).filter(Boolean));
      // Digits beyond what JavaScript holds, as in a seed, and mistakes go to the server as typed.
      const number = Number(text.replace(/^(\d*),(\d{1,2})$/, "$1.$2"));
      set(type !== "string" && text && Math.abs(number) < 2 ** 53 ? number : text);
    });
    if (type === "array") note.append(" Put ; between several.");
    show = (value, chosen) => {
      if (input !== document.activeElement) input.value = chosen ? [value].flat().join("; ") : "";
    };
  }
  input.setAttribute("aria-describedby", note.id);
  const parts = type === "boolean" ? [input, ` ${label}`] : [label, input];
  return [element("div", {}, element("label", {}, ...parts), note), show];
}

// Gives the function that shows the settings in force.
export function addControls(controls, change) {
  const shows = controls.map((control) => {
    const [made, show] = make(control, change);
    byId(`controls-${control.group}`).append(made);
    return (settings) => show(settings[control.name] ?? control.default, control.name in settings);
  });
  return (settings) => shows.forEach((show) => show(settings));
}
