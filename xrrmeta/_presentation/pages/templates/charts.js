// Draws each figure from its data and one of the shared Vega definitions.
"use strict";

const FULL_WIDTH = 10000;
const drawings = new WeakMap();
let plotsCut = 0;

async function viewOf({ chart, data }, room) {
  const spec = structuredClone(report.definitions[chart]);
  spec.signals[0].value = structuredClone(data);
  spec.signals[1].value = room;
  // With `ast`, Vega interprets its expressions, and the page's policy can forbid eval.
  const options = { mode: "vega", renderer: "none", actions: false, tooltip: false, ast: true };
  return (await vegaEmbed(element("div"), spec, options)).view;
}

async function paint(figure) {
  const drawing = drawings.get(figure);
  const holder = figure.querySelector(".chart");
  const room = holder.clientWidth;
  if (!room || room === drawing.room) return;
  drawing.room = room;
  const view = await viewOf(drawing, room);
  const parsed = new DOMParser().parseFromString(await view.toSVG(), "image/svg+xml");
  const svg = parsed.documentElement;
  const top = view.origin()[1] + view.padding().top;
  const cut = drawing.data.cuts?.length && !view.signal("narrow");
  if (room === drawing.room) holder.replaceChildren(svg, ...(cut ? sheets(svg, drawing.data, top) : []));
}

// A browser would print a tall plot by cutting through a row. These are cut between rows, and
// each repeats the headings and the axis.
function sheets(svg, { cuts, bottom, foot }, top) {
  const { width, height } = svg.viewBox.baseVal;
  const whole = svg.querySelector("g");
  whole.id = `plot-${++plotsCut}`;

  function strip(from, to) {
    const part = svg.cloneNode(false);
    part.setAttribute("viewBox", `0 ${from} ${width} ${to - from}`);
    part.setAttribute("height", to - from);
    part.innerHTML = `<use href="#${whole.id}"/>`;
    return part;
  }

  return [0, ...cuts].map((cut, at) => {
    const body = strip(top + cut, top + (cuts[at] ?? bottom));
    const end = at < cuts.length ? top + bottom + foot : height;
    const sheet = element("div", strip(0, top + 1), body, strip(top + bottom, end));
    sheet.className = "sheet";
    return sheet;
  });
}

function downloadButton(figure, format) {
  const button = element("button", `Save as ${format.toUpperCase()}`);
  button.addEventListener("click", async () => {
    const link = element("a");
    const view = await viewOf(drawings.get(figure), FULL_WIDTH);
    link.href = await view.toImageURL(format, format === "png" ? 3 : 1);
    link.download = `${figure.dataset.stem}.${format}`;
    link.click();
  });
  return button;
}

function drawFigures(container, figures) {
  const places = [...container.querySelectorAll("figure[data-kind]")];
  for (const figure of places) {
    drawings.set(figure, { ...figures[figure.dataset.kind] });
    const buttons = element("p", downloadButton(figure, "svg"), downloadButton(figure, "png"));
    buttons.className = "downloads";
    figure.append(buttons);
  }
  return Promise.all(places.map(paint));
}

function repaint() {
  return Promise.all([...document.querySelectorAll("figure")].filter((it) => drawings.has(it)).map(paint));
}

addEventListener("resize", repaint);
