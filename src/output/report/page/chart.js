// Charts in SVG.
//
// A series is {name, colour, style, points}, with the style "line", "dashed", "steps" (a value
// holds up to its x), "marks" (a line with dots), "band" (a line within the area of its error
// bars), "dots", "bars" or "crosses" (on the x axis).
// A point is {x, y} and perhaps `bar` (half an error bar), `base` (where a bar starts), `hollow`,
// and `text`, which replaces its values in the tooltip.

const plotHeight = 270;
const mostLegendEntries = 12;
const seriesColour = (index) => `var(--series-${index % 8})`;
/** For more series than colours can tell apart: neighbours look alike. */
const gradedColour = (share) => `hsl(${250 - 230 * share} 62% 48%)`;

/** A series that marks a tolerance from the first of `places` to the last, unless it is zero. */
const toleranceLine = (places, tolerance) => ({
  name: "tolerance",
  style: "dashed",
  colour: "var(--muted)",
  points: tolerance > 0 ? places.map((x) => ({ x, y: tolerance })) : [],
});

function circlePath(x, y, radius) {
  const half = (sign) => `a${radius},${radius} 0 1,0 ${2 * sign * radius},0`;
  return `M${x - radius},${y}${half(1)}${half(-1)}`;
}

function drawSeries({ style, points }, frame, crowded) {
  const path = (kind, pieces) => svg("path", { class: kind, d: pieces.join("") });
  const line = () =>
    path(
      "curve",
      points.map((p, i) => `${i ? "L" : "M"}${p.left},${p.top}`),
    );
  const dots = (hollow) =>
    path(
      hollow ? "hollow" : "solid",
      points
        .filter((p) => Boolean(p.hollow) === hollow)
        .map((p) => circlePath(p.left, p.top, crowded ? 1.8 : 3.3)),
    );
  const cap = crowded ? 0 : 4;
  const errorBars = () =>
    path(
      "curve",
      points
        .filter((p) => p.bar > 0)
        .map((p) => {
          const [low, high] = [frame.top(p.y - p.bar), frame.top(p.y + p.bar)];
          return `M${p.left},${low}V${high}m${-cap},0h${2 * cap}M${p.left - cap},${low}h${2 * cap}`;
        }),
    );
  switch (style) {
    case "steps":
      return path(
        "curve",
        points.map((p, i) => `${i ? "V" : `M${frame.left(0)},`}${p.top}H${p.left}`),
      );
    case "bars": {
      const half = Math.min(18, 0.36 * (frame.left(1) - frame.left(0)));
      return path(
        "solid",
        points.map(
          (p) =>
            `M${p.left - half},${frame.top(p.base)}h${2 * half}V${frame.top(p.y)}h${-2 * half}z`,
        ),
      );
    }
    case "band": {
      if (points.length === 1) return [errorBars(), dots(false)];
      const bounded = points.filter((p) => isNumber(p.bar));
      const edge = (sign) => bounded.map((p) => `${p.left},${frame.top(p.y + sign * p.bar)} `);
      return [bounded.length > 0 && path("area", ["M", ...edge(1), ...edge(-1).reverse()]), line()];
    }
    case "crosses":
      return path(
        "curve",
        points.map((p) => `M${p.left - 4},${p.top - 4}l8,8m0,-8l-8,8`),
      );
    case "marks":
      return [line(), errorBars(), dots(false), dots(true)];
    case "dots":
      return [errorBars(), dots(false), dots(true)];
    default:
      return points.length > 1 ? line() : dots(false);
  }
}

/** The axes, and the maps from values to pixels. */
function makeFrame({ x, y }, series, width) {
  const points = series.flatMap((one) => one.points);
  const heights = series
    .flatMap((one) => (one.style === "crosses" ? [] : one.points))
    .flatMap((p) => (p.bar > 0 ? [p.y - p.bar, p.y + p.bar] : [p.y]))
    .filter((value) => isNumber(value) && (!y.log || value > 0));
  const hasCrosses = series.some((one) => one.style === "crosses");
  const [ceiling, floor] = [20, plotHeight - 40];
  const lowest = floor - (hasCrosses ? 18 : 0);
  const yAxis = makeAxis(y, heights, lowest - ceiling, 36);
  const start = 12 + 7 * extremes([2, ...yAxis.ticks.map((tick) => tick.label.length)])[1];
  const end = width - 12;
  const inset = x.tight || x.names || x.log ? 0 : 14;
  const xAxis = makeAxis(
    { ...x, tight: true },
    points.map((p) => p.x),
    end - start,
    64,
  );
  const round = (pixel) => Math.round(10 * pixel) / 10;
  return {
    xAxis,
    yAxis,
    start,
    end,
    ceiling,
    floor,
    left: (value) => round(start + inset + xAxis.share(value) * (end - start - 2 * inset)),
    top: (value) =>
      y.log && value <= 0 ? floor : round(lowest - yAxis.share(value) * (lowest - ceiling)),
  };
}

function drawAxes({ xAxis, yAxis, start, end, ceiling, floor, left, top }, title) {
  const text = (x, y, anchor, content) => svg("text", { x, y, "text-anchor": anchor }, content);
  return [
    yAxis.ticks.map(({ value, label }) => [
      svg("path", { class: "grid", d: `M${start},${top(value)}H${end}` }),
      text(start - 8, top(value) + 4, "end", label),
    ]),
    xAxis.ticks.map(({ value, label }) => [
      svg("path", { class: "grid", d: `M${left(value)},${ceiling}V${floor + 4}` }),
      text(left(value), floor + 18, "middle", label),
    ]),
    yAxis.offset && text(start + 4, ceiling - 8, "start", `difference from ${yAxis.offset}`),
    svg("path", { class: "baseline", d: `M${start},${floor}H${end}` }),
    text(
      (start + end) / 2,
      floor + 36,
      "middle",
      shorten(
        xAxis.offset ? `${title}, difference from ${xAxis.offset}` : title,
        Math.floor((end - start) / 7),
      ),
    ),
  ];
}

function legend(series) {
  const named = series.filter((one) => one.name);
  const listed =
    named.length > mostLegendEntries ? named.filter((one) => one.style === "crosses") : named;
  return html(
    "p",
    { class: "legend" },
    listed.length < named.length &&
      html(
        "span",
        { class: "note" },
        `${formatCount(named.length - listed.length)} series; point at one for its name`,
      ),
    listed.map(({ name, colour, style }) =>
      html(
        "span",
        {},
        style === "crosses"
          ? html("b", { style: `color: ${colour}` }, "× ")
          : html("span", { class: `swatch ${style}`, style: `color: ${colour}` }),
        shorten(name, 60),
      ),
    ),
  );
}

function nearestPoint(series, left, top) {
  let nearest = { distance: 60 };
  for (const one of series)
    for (const point of one.points) {
      const distance = Math.hypot(point.left - left, point.top - top);
      if (distance < nearest.distance) nearest = { distance, point, name: one.name };
    }
  return nearest;
}

/** A card for {title, note, x, y, series}, or nothing without data. x and y go to makeAxis. */
function chart(spec) {
  const fits = (value, axis) => isNumber(value) && (!axis.log || value > 0);
  const count = spec.series.filter((one) => !one.colour).length;
  const series = spec.series
    .map((one, index) => ({
      style: "line",
      colour: count > 8 ? gradedColour(index / (count - 1)) : seriesColour(index),
      ...one,
      points: one.points.filter(
        (p) => fits(p.x, spec.x) && (one.style === "crosses" || fits(p.y, spec.y)),
      ),
    }))
    .filter((one) => one.points.length);
  if (series.every((one) => one.style === "dashed")) return null;
  const crowded =
    series.length > mostLegendEntries ||
    series.some((one) => one.points.length > 150 && ["marks", "dots"].includes(one.style));

  const plot = html("div", { class: "plot", style: `height: ${plotHeight}px` });
  const focus = svg("path", { class: "focus" });
  onWidth(plot, (width) => {
    const frame = makeFrame(spec, series, width);
    for (const { style, points } of series)
      for (const p of points) {
        p.left = frame.left(p.x);
        p.top =
          style === "crosses"
            ? frame.floor - 8
            : frame.top(style === "bars" ? (p.base + p.y) / 2 : p.y);
      }
    plot.replaceChildren(
      svg(
        "svg",
        { viewBox: `0 0 ${width} ${plotHeight}`, role: "img", "aria-label": spec.title },
        drawAxes(frame, spec.x.title),
        series.map((one) =>
          svg(
            "g",
            { class: `${one.style} ${crowded ? "thin" : ""}`, style: `color: ${one.colour}` },
            drawSeries(one, frame, crowded),
          ),
        ),
        focus,
      ),
    );
  });
  addTooltip(
    plot,
    (left, top) => {
      const { point, name } = nearestPoint(series, left, top);
      focus.setAttribute("d", point ? circlePath(point.left, point.top, 6) : "");
      return (
        point &&
        (point.text ??
          `${name ?? spec.title}: ${formatNumber(point.y, 6)}\n` +
            `${spec.x.title}: ${formatNumber(point.x, 6)}`)
      );
    },
    () => focus.setAttribute("d", ""),
  );

  return html(
    "figure",
    { class: "card chart" },
    html(
      "figcaption",
      {},
      html("h3", {}, spec.title),
      spec.note && html("p", { class: "note" }, spec.note),
    ),
    legend(series),
    plot,
  );
}
