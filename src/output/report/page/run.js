// The page of one run.

const timeAxis = { title: "time", zero: true, tight: true };
const toPoints = (pairs) => pairs.map(([x, y]) => ({ x, y }));

function errorChart(summary, loops) {
  const against = (name, colour, value) => ({
    name,
    colour: seriesColour(colour),
    style: "marks",
    points: loops
      .filter((row) => isNumber(value(row)))
      .map((row) => ({
        x: unknownsOf(row),
        y: Math.abs(value(row)),
        text:
          `${name}: ${formatNumber(Math.abs(value(row)))}\n` +
          `loop ${row.loop}, ${formatCount(unknownsOf(row))} unknowns`,
      })),
  });
  const tolerance = toleranceOf(summary, loops.at(-1).goal);
  return chart({
    title: "Estimate and error",
    x: { title: "unknowns", log: true },
    y: { log: true },
    series: [
      against("error bound", 0, (row) => (isErrorGoal(summary.goal_type) ? null : row.error_bound)),
      against("|estimate|", 2, (row) => row.estimate),
      against("|error|", 1, (row) => row.error),
      against("flow error", 3, (row) =>
        isNumber(row.error) || isNumber(row.estimate) ? null : row.flow_error,
      ),
      {
        name: "tolerance",
        style: "dashed",
        colour: "var(--muted)",
        points: loops.map((row) => ({ x: unknownsOf(row), y: tolerance })),
      },
    ],
  });
}

function goalChart(summary, loops) {
  if (isErrorGoal(summary.goal_type)) return null;
  // The first loops' wide bars would flatten the rest.
  const shown = loops.slice(-8);
  return chart({
    title: "The answer, loop by loop",
    x: { title: "loop", whole: true },
    y: {},
    series: [
      {
        name: "goal",
        style: "marks",
        points: shown.map((row) => ({
          x: row.loop,
          y: row.goal,
          bar: row.error_bound,
          text: `${formatAnswer(row.goal, row.error_bound)}\nloop ${row.loop}`,
        })),
      },
      {
        name: "known value",
        style: "dashed",
        colour: seriesColour(1),
        points: shown
          .filter((row) => isNumber(row.error))
          .map((row) => ({ x: row.loop, y: row.goal + row.error })),
      },
    ],
  });
}

function sharesChart(loops) {
  const parts = ["space", "time", "flow"];
  const sum = (row, count) =>
    parts.slice(0, count).reduce((total, part) => total + Math.abs(row[`eta_${part}`] ?? 0), 0);
  return chart({
    title: "Shares of the estimate",
    y: { zero: true, unit: " %" },
    x: { title: "loop", names: loops.map((row) => String(row.loop)) },
    series: parts.map((name, index) => ({
      name,
      style: "bars",
      colour: seriesColour([0, 5, 1][index]),
      points: loops
        .map((row, x) => {
          const [base, y] = [index, index + 1].map(
            (count) => (100 * sum(row, count)) / sum(row, parts.length),
          );
          return {
            x,
            base,
            y,
            text:
              `${name}: ${formatNumber(row[`eta_${name}`], 3)} ` +
              `(${Math.round(y - base)} %)\nloop ${row.loop}`,
          };
        })
        .filter((point) => point.y > point.base),
    })),
  });
}

function slabChart(slabs, title, curve, linear) {
  const series = ["transport", "flow"].map((name) => ({
    name,
    style: "steps",
    points: toPoints(slabs[name]?.[curve] ?? []),
  }));
  const log = spansDecades(
    series.flatMap((one) => one.points.map((point) => point.y)),
    10,
  );
  return chart({ title, x: timeAxis, y: log ? { log } : linear, series });
}

function historyCharts({ mass, minimum, maximum, probes, probe_count: probeCount }) {
  const overTime = (title, series, note) => chart({ title, note, x: timeAxis, y: {}, series });
  return [
    overTime("Mass", [{ points: toPoints(mass) }]),
    overTime("Range of the concentration", [
      { name: "maximum", colour: seriesColour(1), points: toPoints(maximum) },
      { name: "minimum", colour: seriesColour(0), points: toPoints(minimum) },
    ]),
    overTime(
      "Probes",
      probes.map(({ name, points }) => ({ name, points: toPoints(points) })),
      probes.length < probeCount &&
        `${probes.length} of ${formatCount(probeCount)}; history.csv has all.`,
    ),
  ];
}

function probeSection(probes) {
  const columns = [
    { name: "probe", text: true, cell: ({ name }) => name },
    { name: "u, without an error bar", cell: ({ points }) => formatNumber(points[0][1], 6) },
  ];
  return html("section", {}, folded("Probes", table(columns, probes), true));
}

function loopTable(loops) {
  const column = (format) => (key) => ({
    name: key.replaceAll("_", " "),
    cell: (row) => format(row[key]),
  });
  const [count, figure] = [column(formatCount), column((value) => formatNumber(value, 3))];
  return table(
    [
      ...[
        "loop",
        "flow_slabs",
        "flow_max_cells",
        "flow_unknowns",
        "transport_slabs",
        "transport_max_cells",
        "transport_unknowns",
      ].map(count),
      column((value) => formatNumber(value, 7))("goal"),
      ...["error_bound", "estimate", "error", "effectivity", "flow_error", "seconds"].map(figure),
    ],
    loops,
  );
}

function phaseTable(phases) {
  const total = phases.reduce((sum, [, seconds]) => sum + seconds, 0);
  return table(
    [
      { name: "phase", text: true, cell: ([name]) => name },
      { name: "thread time", cell: ([, seconds]) => formatSeconds(seconds) },
      { name: "share", cell: ([, seconds]) => `${Math.round((100 * seconds) / total)} %` },
    ],
    phases.sort((a, b) => b[1] - a[1]),
  );
}

function runPage({ summary = {}, loops = [], slabs = {}, history, parameters, pictures }) {
  const phases = Object.entries(summary.phase_seconds ?? {}).filter(([, seconds]) => seconds > 0);
  const details = [
    loops.length > 0 && folded("Loops", loopTable(loops), true),
    phases.length > 0 && folded("Time by phase", phaseTable(phases)),
    parameters && folded("Parameters", html("pre", {}, parameters)),
  ];
  return {
    name: summary.case ?? "Run",
    version: summary.version,
    parts: [
      () => runAnswer(summary, loops.at(-1) ?? summary),
      () =>
        loops.length > 0 &&
        section(
          "Convergence",
          [errorChart(summary, loops), goalChart(summary, loops), sharesChart(loops)],
          "thirds",
        ),
      () =>
        !summary.steady &&
        section("Slabs of the last loop", [
          slabChart(slabs, "Step size (length of a slab)", "lengths", { zero: true }),
          slabChart(slabs, "Cells", "cells", { zero: true, whole: true }),
        ]),
      () => history && !summary.steady && section("Over time", historyCharts(history), "thirds"),
      () => summary.steady && history?.probes.length > 0 && probeSection(history.probes),
      () => pictures && picturesSection(pictures, summary.steady),
      () => details.some(Boolean) && html("section", {}, html("h2", {}, "Details"), details),
    ],
  };
}
