// The goals that are curves over time.

function curveChart(goal) {
  const { points, count, file } = goal.curve;
  const hasBand = points.some(([, , bound]) => isNumber(bound));
  const describe = (time, value, bound) =>
    `${formatWithBar(goal, { goal: value, error_bound: bound })}\ntime: ${formatNumber(time, 6)}`;
  return chart({
    title: goal.type ? withName(goal, measureOf(goal)) : goal.name || "Curve",
    note:
      (hasBand ? "The band is the error bar; it may be thinner than the line." : "No error bar.") +
      (points.length < count
        ? ` ${formatCount(points.length)} of ${formatCount(count)} times; ${file} has all.`
        : ""),
    x: timeAxis,
    y: {},
    series: [
      {
        style: "band",
        points: points.map(([x, y, bar]) => ({ x, y, bar, text: describe(x, y, bar) })),
      },
    ],
  });
}

/** A band that meets a tight tolerance is invisible, so its half width has a chart of its own. */
function boundChart(goal) {
  const { points } = goal.curve;
  return chart({
    title: withName(goal, "Error bound over time"),
    x: timeAxis,
    y: { zero: true },
    series: [
      { name: "error bound", points: points.map(([x, , y]) => ({ x, y })) },
      toleranceLine([0, points.at(-1)[0]], toleranceOf(goal)),
    ],
  });
}

function curvesSection(goals) {
  const rows = goals
    .filter((goal) => goal.curve?.points.length)
    .map((goal) => html("div", { class: "cards" }, curveChart(goal), boundChart(goal)));
  return rows.length > 0 && html("section", { id: "curves" }, html("h2", {}, "Curves"), rows);
}
