// Draws each figure from its data and one of the shared Vega definitions.
"use strict";

const FULL_WIDTH = 10000;
// The height of a printed page over its width, less room for a heading and a caption.
const SHEET_SHAPE = 1.2;
const drawings = new WeakMap();

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

async function viewOf({ chart, data }, room) {
  const spec = structuredClone(report.definitions[chart]);
  spec.signals[0].value = structuredClone(data);
  spec.signals[1].value = room;
  const options = { mode: "vega", renderer: "none", actions: false, tooltip: false };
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
  holder.replaceChildren(svg, ...sheets(svg, drawing.data.rows ?? [], top));
}

// A browser would print a tall plot by cutting through a row, so it is cut between rows here.
function sheets(svg, rows, top) {
  const { width, height } = svg.viewBox.baseVal;
  const most = SHEET_SHAPE * Math.max(width, 680);
  if (height <= most) return [];
  const cuts = [0];
  const share = height / Math.ceil(height / (0.9 * most));
  for (const row of rows) {
    const above = top + row.y - 7 * row.label.length - 2;
    if (row.role === "study" && above - cuts.at(-1) >= share) cuts.push(above);
  }
  return cuts.map((start, at) => {
    const sheet = svg.cloneNode(true);
    const depth = (cuts[at + 1] ?? height) - start;
    sheet.classList.add("sheet");
    sheet.setAttribute("viewBox", `0 ${start} ${width} ${depth}`);
    sheet.setAttribute("height", depth);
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
  const places = [...container.querySelectorAll("figure")];
  for (const figure of places) {
    drawings.set(figure, { ...figures[figure.dataset.kind] });
    const buttons = element("p", downloadButton(figure, "svg"), downloadButton(figure, "png"));
    buttons.className = "downloads";
    figure.append(buttons);
  }
  return Promise.all(places.map(paint));
}

function repaint() {
  return Promise.all([...document.querySelectorAll("figure")].map(paint));
}

addEventListener("resize", repaint);
