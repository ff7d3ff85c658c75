// How each goal converges over the loops.

const mostUnfoldedGoals = 3;

function errorChart(goal) {
  const { loops } = goal;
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
  return chart({
    title: "Estimate and error",
    note: isCurve(goal)
      ? "The largest over the curve's times."
      : isField(goal) && "L² norms of the field's error.",
    x: { title: "unknowns", log: true },
    y: { log: true },
    series: [
      against("error bound", 0, (row) => barOf(goal, row)),
      against("|estimate|", 2, (row) => row.estimate),
      against("|error|", 1, (row) => row.error),
      against("flow error", 3, (row) =>
        isNumber(row.error) || isNumber(row.estimate) ? null : row.flow_error,
      ),
      toleranceLine(loops.map(unknownsOf), toleranceOf(goal)),
    ],
  });
}

function goalChart(goal) {
  if (isErrorGoal(goal)) return null;
  // The first loops' wide bars would flatten the rest.
  const shown = goal.loops.slice(-8);
  return chart({
    title: `The ${isCurve(goal) ? "peak" : isField(goal) ? "norm" : "answer"}, loop by loop`,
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
          text: `${formatWithBar(goal, row)}\nloop ${row.loop}`,
        })),
      },
      {
        name: "known value",
        style: "dashed",
        colour: seriesColour(1),
        points: shown
          .filter((row) => goal.isErrorSigned && isNumber(row.error))
          .map((row) => ({ x: row.loop, y: row.goal + row.error })),
      },
    ],
  });
}

function sharesChart(loops, goalName) {
  const parts = ["space", "time", "flow"];
  const sum = (row, count) =>
    parts.slice(0, count).reduce((total, part) => total + Math.abs(row[`eta_${part}`] ?? 0), 0);
  return chart({
    title: `Shares of the estimate${goalName ? ` of ${goalName}` : ""}`,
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

/** All goals with a tolerance in one chart: the run ends when each line is below 1. */
function toleranceChart(goals) {
  const series = goals.filter(hasTolerance).map((goal) => ({
    name: goal.name,
    style: "marks",
    points: goal.loops.map((row) => {
      const ratio = row.error_bound / toleranceOf(goal, row.goal);
      const text = `${goal.name}: ${formatNumber(ratio, 3)} times its tolerance\nloop ${row.loop}`;
      return { x: row.loop, y: ratio, text };
    }),
  }));
  const ends = extremes(goals[0].loops.map((row) => row.loop));
  return chart({
    title: "Error bound over tolerance",
    x: { title: "loop", whole: true },
    y: { log: true },
    series: [...series, toleranceLine(ends, 1)],
  });
}

function convergenceSection(goals, leading, loops) {
  const charts = (goal) => [errorChart(goal), goalChart(goal)];
  if (goals.length === 1)
    return section("Convergence", [...charts(leading), sharesChart(loops)], "thirds");
  const ofGoal = (goal) =>
    html(
      "details",
      { class: "goal", ...(goals.length <= mostUnfoldedGoals && { open: "" }) },
      html("summary", {}, goal.name, html("span", { class: "note" }, knownTitle(goal))),
      html("div", { class: "cards" }, charts(goal)),
    );
  return html(
    "section",
    { id: "convergence" },
    html("h2", {}, "Convergence"),
    html("div", { class: "cards" }, toleranceChart(goals), sharesChart(loops, leading.name)),
    goals.length > mostUnfoldedGoals &&
      html("p", { class: "note" }, "Open a goal to see its value and its error, loop by loop."),
    goals.map(ofGoal),
  );
}
