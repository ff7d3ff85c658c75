// The table of a run's goals.

/** A cell's text with a smaller line below it. */
const withRemark = (text, remark) =>
  text && html("span", {}, text, remark && html("span", { class: "note" }, remark));

function toleranceCell(goal) {
  if (!hasTolerance(goal)) return "";
  const percent = `${formatNumber(100 * goal.relative_tolerance)} %`;
  const tolerance = toleranceOf(goal);
  if (!tolerance) return percent;
  return withRemark(formatNumber(tolerance, 3), tolerance > goal.tolerance && percent);
}

function verdictCell({ met }) {
  return (
    met !== undefined &&
    html("span", { class: `badge ${met ? "good" : "warn"}` }, met ? "met" : "not met")
  );
}

function knownErrorCell(goal) {
  if (isErrorGoal(goal)) return "";
  const kind = isCurve(goal) ? "largest" : isField(goal) && "L² norm";
  return withRemark(formatNumber(goal.error, 3), missesItsBar(goal) ? "outside the bar" : kind);
}

/** Nothing for a lone goal of which the headline says all. */
function goalsSection(goals, count) {
  const isSpecial = (goal) => goal.name || isCurve(goal) || isField(goal) || isExtreme(goal);
  if (!goals.some(isSpecial)) return null;
  const columns = [
    { name: "goal", kind: "name", text: true, cell: (goal) => goal.name },
    { name: "what it is", kind: "meaning", text: true, cell: knownTitle },
    {
      name: "value",
      kind: "figure",
      cell: (goal) => withRemark(formatAnswer(goal.goal, barOf(goal)), barRemark(goal)),
    },
    { name: "tolerance", kind: "figure", cell: toleranceCell },
    { name: "verdict", kind: "figure", cell: verdictCell },
    { name: "reached at", kind: "place", cell: (goal) => withRemark(whereOf(goal), noErrorBar) },
    { name: "known error", kind: "figure", cell: knownErrorCell },
  ];
  return html(
    "section",
    { id: "goals" },
    html("h2", {}, "Goals"),
    goals.length < count &&
      html("p", { class: "note" }, `${goals.length} of ${formatCount(count)}; goals.csv has all.`),
    html("div", { class: "card wide" }, table(columns, goals)),
  );
}
