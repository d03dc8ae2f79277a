// A forest plot laid out again for a phone. Each row has its name and its result on one line, and
// its interval beneath them across the whole width. The other columns are left to the tables.
"use strict";

function narrowForest(data, room) {
  const [LINE, INSET, GAP] = [14, 16, 8];
  const width = room - 16;
  const plot = [INSET, width - INSET];
  const along = (fraction) => plot[0] + fraction * (plot[1] - plot[0]);
  const ruler = element("canvas").getContext("2d");
  const whole = (text) => [text].flat().join("\n").replace(/(\w[-–/])\n/g, "$1").replaceAll("\n", " ");

  function measured(text, bold) {
    ruler.font = `${bold ? "bold " : ""}12px ${report.definitions.forest.config.text.font}`;
    return ruler.measureText(text).width;
  }

  function wrapped(text, most, bold) {
    const words = whole(text).match(/[^ -]*-+ ?|[^ -]+ ?/g) ?? [];
    const lines = [""];
    for (const piece of words.flatMap((word) => (measured(word, bold) > most ? [...word] : [word]))) {
      if (lines.at(-1) && measured((lines.at(-1) + piece).trim(), bold) > most) lines.push("");
      lines[lines.length - 1] += piece;
    }
    return lines.map((line) => line.trim());
  }

  const result = data.columns.findIndex(({ kind }) => kind === "result");
  const rules = [];
  let [y, before] = [4, 0];
  const rows = data.rows.map((row) => {
    if (data.rules.some((rule) => before < rule.y && rule.y < row.y)) {
      rules.push({ y: y + 4 });
      y += 8;
    }
    before = row.y;
    const numbers = row.cells[result] ?? "";
    const label = wrapped(row.cells[0], width - (numbers && measured(numbers, row.bold) + GAP), row.bold);
    const height = label.length * LINE + 2;
    const made = { ...row, cells: [label, numbers], y: y + height / 2, height, covers: width, drop: height / 2 + 7 };
    y += height + (row.span ? 16 : 2);
    return made;
  });

  const text = (is, lines, x, y, align) => ({ is, text: lines, x, y, align });
  const depth = (texts) => Math.max(...texts.map((it) => it.y + LINE * it.text.length));
  const parts = (is) => [...data.head, ...data.foot].filter((it) => it.is === is);
  const head = parts("heading")
    .filter(({ column }) => column === 0 || column === result)
    .map((it) => text("heading", [whole(it.text)], it.column && width, -LINE - 2, it.column ? "right" : "left"));
  const foot = parts("tick").map((it) => ({ ...it, x: along(it.at) }));
  const middle = Math.min(Math.max(along(data.guides[0].at), 90), width - 90);
  const beneath = depth(foot) + 3;
  for (const { text: words, align } of parts("favours")) {
    const [x, most] = align === "right" ? [middle - 7, middle - 7] : [middle + 7, width - middle - 7];
    foot.push(text("favours", wrapped(words, most), x, beneath, align));
  }
  foot.push(text("title", wrapped(parts("title")[0].text, width), width / 2, depth(foot) + 3, "center"));
  const margins = parts("margin").map((it) => `Dashed line: ${whole(it.text).toLowerCase()}.`);
  const notes = parts("note").filter((it) => !it.isKey).map((it) => it.text);
  for (const note of [...margins, ...notes]) foot.push(text("note", wrapped(note, width), 0, depth(foot) + 4, "left"));

  const columns = [
    { x: 0, align: "left", kind: "text" },
    { x: width, align: "right", kind: "result" },
  ];
  return { ...data, width, plot, columns, rows, rules, head, foot, top: LINE + 2, bottom: y + 4, footHeight: depth(foot), points: null };
}
