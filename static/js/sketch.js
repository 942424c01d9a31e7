// A diagram's figure as plain SVG, for the second or two that Plotly takes to start. Everything is
// where Plotly will put it, so the lengths here are Plotly's. tests/browser/test_sketch.py compares.

const SVG = "http://www.w3.org/2000/svg";
const ENTITIES = { "&amp;": "&", "&lt;": "<", "&gt;": ">" };
const LEGEND = { gap: 5, key: 30, thickest: 10, largest: 16, below: 12 };
const SYMBOLS = {
  circle: (r) => `M${r},0A${r},${r} 0 1,1 0,${-r}A${r},${r} 0 0,1 ${r},0Z`,
  diamond: (r, d = r * 1.3) => `M${d},0L0,${d}L${-d},0L0,${-d}Z`,
  x: (r, d = (r * 0.8) / Math.SQRT2) =>
    `M0,${d}l${[1, 1, 1, -1, -1, -1, 1, -1, -1, -1, -1, 1, -1, -1, -1, 1, 1, 1, -1, 1, 1, 1].map((way) => way * d)}Z`,
};

const ruler = document.createElement("canvas").getContext("2d");

const unescaped = (text) => text.replace(/&\w+;/g, (entity) => ENTITIES[entity] ?? entity);

function widthOf(text, { size, family }) {
  ruler.font = `${size}px ${family}`;
  return ruler.measureText(unescaped(text)).width;
}

function node(name, attributes, children = []) {
  const made = document.createElementNS(SVG, name);
  for (const [key, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

function label(text, x, y, { size, color, weight }, anchor) {
  const look = { "font-size": size, "font-weight": weight, fill: color, "text-anchor": anchor };
  return node("text", { x, y, ...look }, [unescaped(text)]);
}

function stroke(d, { color, width = 0, dash = "solid" } = {}, fill = "none") {
  const dot = Math.max(width, 3);
  const dashes = { solid: "none", dashdot: `${3 * dot} ${dot} ${dot} ${dot}` }[dash] ?? dash;
  return node("path", { d, fill, stroke: color, "stroke-width": width, "stroke-dasharray": dashes });
}

/** A marker and its text. */
function pin({ marker, textfont, textposition = "" }, text, x, y, font, size = marker.size) {
  const own = { ...font, ...textfont };
  const away = size / 1.6 + 1;
  const [isRight, isAbove] = [textposition.includes("right"), textposition.includes("top")];
  const lower = isAbove ? -own.size / 4 - away : own.size / 4;
  return node("g", { transform: `translate(${x},${y})` }, [
    stroke(SYMBOLS[marker.symbol ?? "circle"](size / 2), marker.line, marker.color),
    label(text, isRight ? away : 0, lower, own, isRight ? "start" : "middle"),
  ]);
}

/** In one row if that has room for all, and else in columns. */
function legendOf({ data, layout: { font } }, width) {
  const listed = data.filter((trace) => trace.showlegend !== false);
  listed.sort((a, b) => (a.legendrank ?? 1000) - (b.legendrank ?? 1000));
  const own = listed.map((trace) => widthOf(trace.name, font) + LEGEND.key + 3 * LEGEND.gap);
  const isOneRow = own.reduce((sum, each) => sum + each, -LEGEND.gap) < width;
  const row = Math.max(font.size * 1.3, 16) + 3;
  let [x, y] = [0, 0];
  const entries = listed.map((trace, index) => {
    const room = isOneRow ? own[index] : Math.max(...own);
    if (x && x + room - LEGEND.gap >= width) [x, y] = [0, y + row];
    x += room;
    return { trace, x: x - room, y: y + LEGEND.gap + row / 2 };
  });
  return { entries, height: y + row + 2 * LEGEND.gap };
}

/** Plotly would find its margins by drawing twice, and a sketch could only guess at them. */
export function fixMargins(figure, width) {
  const { margin, font, xaxis, yaxis } = figure.layout;
  const names = yaxis.ticktext.map((name) => widthOf(name, { ...font, ...yaxis.tickfont }));
  margin.l = Math.round(Math.min(margin.l + Math.max(...names) + yaxis.ticklabelstandoff, width / 2));
  margin.t = Math.round(margin.t + font.size * 1.2);
  margin.r = Math.round(margin.r);
  margin.b = Math.ceil(Math.max(margin.b, legendOf(figure, width - margin.l - margin.r).height + LEGEND.below));
  xaxis.automargin = yaxis.automargin = false;
}

/** The figure must have been through `fixMargins`. */
export function sketch(figure, fullWidth) {
  const { margin, font, xaxis, yaxis, shapes, annotations, height: fullHeight } = figure.layout;
  const [width, height] = [Math.round(fullWidth) - margin.l - margin.r, Math.round(fullHeight) - margin.t - margin.b];
  const share = ([from, to], value) => (value - from) / (to - from);
  const isIn = ({ range }, value) => share(range, value) >= 0 && share(range, value) <= 1;
  const across = (time) => width * share(xaxis.range, time);
  const down = (level, { yref } = {}) => height * (1 - (yref === "paper" ? level : share(yaxis.range, level)));
  const ticks = (axis) => axis.tickvals.map((at, index) => [at, axis.ticktext[index]]).filter(([at]) => isIn(axis, at));

  /** A path for each train, so that where two lie on each other the line is stronger. */
  function lines({ x, y, line }) {
    const points = x.map((time, index) => (time === null ? "|" : ` ${across(time).toFixed(2)},${down(y[index]).toFixed(2)}`));
    return points.join("").split("|").filter(Boolean).map((each) => stroke(`M${each}`, line));
  }

  function shape(own) {
    const [x0, x1, y0, y1] = [across(own.x0), across(own.x1), down(own.y0, own), down(own.y1, own)];
    const parts = [stroke(`M${x0},${y0}${own.type === "rect" ? `H${x1}V${y1}H${x0}Z` : `L${x1},${y1}`}`, own.line, own.fillcolor)];
    if (own.label) {
      const y = own.label.yanchor === "bottom" ? y0 - 3 - own.label.font.size * 0.2 : y1 + 3 + own.label.font.size * 0.93;
      parts.push(label(own.label.text, (x0 + x1) / 2, y, own.label.font, "middle"));
    }
    return parts;
  }

  function pins(trace) {
    const shown = [...trace.x.keys()].filter((index) => isIn(xaxis, trace.x[index]) && isIn(yaxis, trace.y[index]));
    return shown.map((index) => pin(trace, trace.text[index], across(trace.x[index]), down(trace.y[index]), font));
  }

  function entry({ trace, x, y }) {
    const { gap, key, thickest, largest } = LEGEND;
    return node("g", { transform: `translate(${x},${height + y})` }, [
      trace.marker
        ? pin(trace, "", gap + key / 2, 0, font, Math.min(trace.marker.size, largest))
        : stroke(`M${gap},0h${key}`, { ...trace.line, width: Math.min(trace.line.width, thickest) }),
      label(trace.name, key + 2 * gap, font.size * 0.39, font),
    ]);
  }

  const grid = [...ticks(xaxis).map(([at]) => `M${across(at)},0v${height}`), ...ticks(yaxis).map(([at]) => `M0,${down(at)}h${width}`)];
  const times = ticks(xaxis).filter(([at, text]) => across(at) + widthOf(text, font) / 2 <= width + margin.r);
  const names = { ...font, ...yaxis.tickfont };
  const parts = [
    node("svg", { width, height, "stroke-miterlimit": 2 }, [
      ...shapes.filter((own) => own.layer === "below").flatMap(shape),
      node("g", { "shape-rendering": "crispEdges" }, [stroke(grid.join(""), { color: xaxis.gridcolor, width: 1 })]),
      node("g", { class: "trains" }, figure.data.filter((trace) => trace.line).flatMap(lines)),
      ...shapes.filter((own) => own.layer !== "below").flatMap(shape),
    ]),
    ...times.map(([at, text]) => label(text, across(at), -1 - font.size * 0.2, font, "middle")),
    ...ticks(yaxis).map(([at, text]) => label(text, -1 - yaxis.ticklabelstandoff, down(at) + names.size * 0.35, names, "end")),
    ...figure.data.filter((trace) => trace.marker).flatMap(pins),
    ...annotations.filter((own) => isIn(xaxis, own.x)).map((own) => label(own.text, across(own.x) + 1.5, down(own.y, own) + 1 + own.font.size, own.font)),
    ...legendOf(figure, width).entries.map(entry),
  ];
  return node("svg", { class: "sketch", width: fullWidth, height: fullHeight }, [
    node("g", { transform: `translate(${margin.l},${margin.t})` }, parts),
  ]);
}
