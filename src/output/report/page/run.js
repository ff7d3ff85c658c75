// The page of one run.

const timeAxis = { title: "time", zero: true, tight: true };
const toPoints = (pairs) => pairs.map(([x, y]) => ({ x, y }));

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
  const overTime = (title, series, advice = "") =>
    chart({ title, note: `No error bar.${advice}`, x: timeAxis, y: {}, series });
  return [
    overTime("Mass", [{ points: toPoints(mass) }]),
    overTime("Range of the concentration", [
      { name: "maximum", colour: seriesColour(1), points: toPoints(maximum) },
      { name: "minimum", colour: seriesColour(0), points: toPoints(minimum) },
    ]),
    overTime(
      "Probes",
      probes.map(({ name, points }) => ({ name, points: toPoints(points) })),
      " For one, use a point goal with When\u00a0=\u00a0curve." +
        (probes.length < probeCount
          ? ` ${probes.length} of ${formatCount(probeCount)}; history.csv has all.`
          : ""),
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

/** The `field` goals that have a bound, each with the one time that it covers, if only one. */
function fieldBounds(goals, slabs) {
  const endTime = (slabs.transport ?? slabs.flow)?.cells.at(-1)[0];
  return goals
    .filter((goal) => isField(goal) && isNumber(goal.error_bound))
    .map((goal) => ({ goal, time: goal.when === "final" && !goal.steady ? endTime : null }));
}

function runPage(data) {
  const { summary = {}, loops = [], slabs = {}, history, parameters, pictures } = data;
  const goals = goalsOfRun(data.goals.shown, summary, loops);
  const leading = leadingGoal(goals, loops);
  const loopsTitle = goals.length > 1 ? `Loops, with the goal ${leading.name}` : "Loops";
  const phases = Object.entries(summary.phase_seconds ?? {}).filter(([, seconds]) => seconds > 0);
  const details = [
    loops.length > 0 && folded(loopsTitle, loopTable(loops), true),
    phases.length > 0 && folded("Time by phase", phaseTable(phases)),
    parameters && folded("Parameters", html("pre", {}, parameters)),
  ];
  return {
    name: summary.case ?? "Run",
    version: summary.version,
    parts: [
      () => runAnswer(summary, loops.at(-1) ?? summary, goals, data.goals),
      () => goalsSection(goals, data.goals.count),
      () => curvesSection(goals),
      () => sensitivitiesSection(goals),
      () => loops.length > 0 && convergenceSection(goals, leading, loops),
      () =>
        !summary.steady &&
        section("Slabs of the last loop", [
          slabChart(slabs, "Step size (length of a slab)", "lengths", { zero: true }),
          slabChart(slabs, "Cells", "cells", { zero: true, whole: true }),
        ]),
      () => history && !summary.steady && section("Over time", historyCharts(history), "thirds"),
      () => summary.steady && history?.probes.length > 0 && probeSection(history.probes),
      () =>
        pictures && picturesSection(pictures, summary.steady, fieldBounds(goals, slabs)),
      () => details.some(Boolean) && html("section", {}, html("h2", {}, "Details"), details),
    ],
  };
}
