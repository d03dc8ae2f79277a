// Draws each figure from its data and one of the shared Vega definitions: once to fit the window,
// and once for paper, where the window must make no difference.
"use strict";

const FULL_WIDTH = 10000;
// A forest plot that would have to shrink to less than this is laid out again.
const LEAST_SCALE = 0.72;
const [POINTS_A_PIXEL, DOTS_AN_INCH] = [0.75, 300];
const drawings = new WeakMap();

async function viewOf({ chart, data }, room = FULL_WIDTH) {
  const spec = structuredClone(report.definitions[chart]);
  spec.signals[0].value = structuredClone(data);
  spec.signals[1].value = room;
  // With `ast`, Vega interprets its expressions, and the page's policy can forbid eval.
  const options = { mode: "vega", renderer: "none", actions: false, tooltip: false, ast: true };
  return (await vegaEmbed(element("div"), spec, options)).view;
}

// How much larger than its pixels a figure is, where a width or a size of text was set.
const scaleOf = ({ data }) => (data.points ?? POINTS_A_PIXEL) / POINTS_A_PIXEL;

async function svgOf(drawing, room) {
  const text = await (await viewOf(drawing, room)).toSVG(scaleOf(drawing));
  return new DOMParser().parseFromString(text, "image/svg+xml").documentElement;
}

async function paint(figure) {
  const drawing = drawings.get(figure);
  const holder = figure.querySelector(".chart");
  const room = holder.clientWidth;
  if (!room || room === drawing.room) return;
  drawing.room = room;
  const { chart, data } = drawing;
  const isNarrow = chart === "forest" && room < Math.min(LEAST_SCALE * data.width, 640);
  const svg = await svgOf({ chart, data: isNarrow ? narrowForest(data, room) : data }, room);
  drawing.sheets ??= await Promise.all(sheetsOf(data).map((data) => svgOf({ chart, data })));
  if (room === drawing.room) holder.replaceChildren(svg);
}

// A browser would print a tall plot by cutting through a row. These are cut between rows, and
// each repeats the headings and the axis.
function sheetsOf(data) {
  if (!data.cuts?.length) return [data];
  return [0, ...data.cuts].map((top, at) => {
    const bottom = data.cuts[at] ?? data.bottom;
    const within = (items) => items.filter(({ y }) => top + 4 < y && y < bottom).map((it) => ({ ...it, y: it.y - top }));
    const sheet = { ...data, rows: within(data.rows), rules: within(data.rules), bottom: bottom - top };
    if (at === data.cuts.length) return sheet;
    return { ...sheet, foot: data.foot.filter(({ is }) => is !== "note"), footHeight: data.axisHeight };
  });
}

const drawnFigures = () => [...document.querySelectorAll("figure")].filter((it) => drawings.has(it));

whenPrinting((isPrinting) => {
  for (const figure of drawnFigures()) {
    figure.querySelector(".sheets")?.remove();
    const { sheets } = drawings.get(figure);
    if (isPrinting && sheets) figure.querySelector(".chart").after(styled("sheets", element("div", ...sheets)));
  }
});

function downloadButton(figure, format, status) {
  const button = element("button", `Save as ${format.toUpperCase()}`);
  button.addEventListener("click", async () => {
    const drawing = drawings.get(figure);
    const dots = format === "png" ? (drawing.data.dpi ?? DOTS_AN_INCH) / 96 : 1;
    const href = await (await viewOf(drawing)).toImageURL(format, dots * scaleOf(drawing));
    // This is all that a browser gives for a picture that is beyond its limits.
    const isEmpty = href === "data:,";
    status.textContent = isEmpty ? "This figure is too large for the browser to save as PNG. Save it as SVG." : "";
    if (!isEmpty) Object.assign(element("a"), { href, download: `${figure.dataset.stem}.${format}` }).click();
  });
  return button;
}

function drawFigures(container, figures) {
  const places = [...container.querySelectorAll("figure[data-kind]")];
  for (const figure of places) {
    const { chart, data, notices = [] } = figures[figure.dataset.kind];
    drawings.set(figure, { chart, data });
    const status = Object.assign(element("span"), { role: "status" });
    const buttons = ["svg", "png"].map((format) => downloadButton(figure, format, status));
    figure.append(styled("downloads", element("p", ...buttons, status)));
    figure.querySelector(".chart").before(...notices.map((notice) => styled("notice", element("p", notice))));
  }
  return Promise.all(places.map(paint));
}

function repaint() {
  return Promise.all(drawnFigures().map(paint));
}

addEventListener("resize", repaint);
