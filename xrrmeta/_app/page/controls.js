// A control for each setting, as the server describes it.
import { checkbox, element, list, textBox } from "./elements.js";
import { act } from "./server.js";

// `file` names the file that these settings are for, if they are not for the whole analysis.
export const controls = (boxes, file = "") =>
  element("div", { className: "controls" }, boxes.map((box) => control(box, file)));

function control(box, file) {
  const { name, label, kind, choices, value, refusal } = box;
  const id = `setting-${name}${file && `-${encodeURIComponent(file)}`}`;
  const choose = (typed) => (name.startsWith("forest.") ? act("lay_out", { name, typed }) : act("choose", { name, typed, file }));
  const note = element(
    "div",
    { id: `${id}-help` },
    refusal && element("p", { className: "fault" }, refusal),
    box.help && element("p", { className: "help" }, box.help),
  );
  const described = { id, "aria-describedby": `${id}-help`, "aria-invalid": Boolean(refusal) };

  if (kind === "one" || kind === "several") {
    const onchange = ({ currentTarget }) => {
      const ticked = [...currentTarget.querySelectorAll(":checked")].map((it) => it.value);
      choose(kind === "one" ? ticked[0] : ticked);
    };
    const options = choices.map(([choice, words]) => {
      const properties = { type: kind === "one" ? "radio" : "checkbox", name: id, value: choice, checked: [value].flat().includes(choice) };
      return element("label", { key: choice }, element("input", properties), ` ${words}`);
    });
    return element("fieldset", { key: name, className: kind, onchange, ...described }, element("legend", {}, label), options, note);
  }
  const parts =
    kind === "boolean" ? [checkbox(described, value, choose), ` ${label}`]
    : kind === "choice" ? [label, list(described, choices, value, choose)]
    : [label, textBox({ ...described, placeholder: box.default ?? "" }, value, choose)];
  return element("div", { key: name }, element("label", {}, parts), note);
}
