// The derivatives of the goals by constants, as bars. They come sorted by the size of their bars.

/** Whether it makes no sense to divide by the goal, since not even its sign is known. */
const mayBeZero = (goal) => Math.abs(goal.goal) <= (barOf(goal) ?? 0);

/** A bar from zero to `value`, on a track from `low` to `high`. */
function signedBar(value, [low, high]) {
  const percent = (length) => `${(100 * length) / (high - low || 1)}%`;
  return html(
    "span",
    { class: "track" },
    html("span", {
      class: `bar ${value < 0 ? "falls" : "rises"}`,
      style: `left: ${percent(Math.min(value, 0) - low)}; width: ${percent(Math.abs(value))}`,
    }),
    html("span", { class: "zero", style: `left: ${percent(-low)}` }),
  );
}

function explainSensitivities(goal, isRelative) {
  const subject = isCurve(goal) ? "peak" : isField(goal) ? "norm" : "goal";
  const { sensitivities, sensitivity_count: count } = goal;
  return [
    "No error bar. ",
    isRelative
      ? `By how many percent the ${subject} grows if a constant grows by 1 %.`
      : `The ${subject} may be zero, so the bars show the constant times the derivative.`,
    sensitivities.length < count &&
      ` The ${sensitivities.length} largest of ${formatCount(count)}; summary.json has all.`,
  ];
}

function sensitivityChart(goal) {
  const isRelative = !mayBeZero(goal);
  // No percentage of a constant that is zero changes it, however much the goal depends on it.
  const scaled = (derivative, at) =>
    at && isNumber(derivative) ? (at * derivative) / (isRelative ? goal.goal : 1) : null;
  const rows = goal.sensitivities.map((one) => ({ ...one, size: scaled(one.value, one.at) }));
  const range = extremes([0, ...rows.map((row) => row.size).filter(isNumber)]);
  const columns = [
    { name: "constant", kind: "name", text: true, cell: (row) => row.constant },
    {
      name: "",
      kind: "graph",
      text: true,
      cell: ({ size, at }) =>
        isNumber(size)
          ? signedBar(size, range)
          : html("span", { class: "note" }, at === 0 ? "the constant is zero" : "not known"),
    },
    {
      name: isRelative ? "relative" : "constant × derivative",
      kind: "figure size",
      cell: (row) => formatNumber(row.size, 3),
    },
    { name: "derivative", kind: "figure", cell: (row) => formatNumber(row.value, 4) },
    {
      name: "change since the loop before",
      kind: "figure",
      cell: ({ change, value }) => {
        const percent = formatNumber(Math.round(Math.abs((1e4 * change) / value)) / 100, 2);
        return isNumber(change) && formatNumber(change, 2) + (percent && ` (${percent}\u00a0%)`);
      },
    },
    { name: "constant's value", kind: "figure", cell: (row) => formatNumber(row.at, 6) },
  ];
  return html(
    "figure",
    { class: "card wide" },
    html(
      "figcaption",
      {},
      html("h3", {}, withName(goal, goalTitle(goal))),
      html("p", { class: "note" }, explainSensitivities(goal, isRelative)),
    ),
    table(columns, rows),
  );
}

function sensitivitiesSection(goals) {
  const charts = goals.filter((goal) => goal.sensitivities).map(sensitivityChart);
  return (
    charts.length > 0 &&
    html("section", { id: "sensitivities" }, html("h2", {}, "Sensitivities"), charts)
  );
}
