// What a goal is, and its figures as text.
//
// A goal has the members of one of the `goals` in summary.json, its `name`, which is empty for the
// lone goal, its `loops`, and perhaps a `curve`. A run that has not ended gives no `type`.

const goalTitles = new Map([
  ["mean", "Mean concentration"],
  ["integral", "Integral of the concentration"],
  ["point", "Concentration at a point"],
  ["outflow", "Amount that leaves"],
  ["flow rate", "Flow rate through the boundary"],
  ["force", "Force on the boundary"],
  ["final error", "L² error at the end time"],
  ["space-time error", "L² error over space and time"],
  ["maximum", "Maximum of the concentration"],
  ["minimum", "Minimum of the concentration"],
  ["field", "L² norm of the solution"],
  ["none", "No goal"],
]);

const steadyTitles = new Map([
  ["outflow", "Rate of outflow"],
  ["final error", "L² error"],
  ["space-time error", "L² error"],
]);

const quantityTitles = new Map([
  ["mean", (quantity) => `Mean of ${quantity}`],
  ["integral", (quantity) => `Integral of ${quantity}`],
  ["point", (quantity) => `${quantity} at a point`],
  ["maximum", (quantity) => `Maximum of ${quantity}`],
  ["minimum", (quantity) => `Minimum of ${quantity}`],
  ["field", (quantity) => `L² norm of ${quantity}`],
  ["formula", (expression) => `Formula ${expression}`],
]);

const noErrorBar = "no error bar";

const isCurve = (goal) => goal.when === "curve";
const isField = (goal) => goal.type === "field";
const isExtreme = (goal) => goal.type === "maximum" || goal.type === "minimum";
const isErrorGoal = (goal) => goal.type === "final error" || goal.type === "space-time error";
const hasTolerance = (goal) => goal.tolerance > 0 || goal.relative_tolerance > 0;

/** The looser of the two tolerances; 0 if none was asked for. */
const toleranceOf = (goal, value = goal.goal) =>
  Math.max(goal.tolerance ?? 0, (goal.relative_tolerance ?? 0) * Math.abs(value ?? 0));

/** The error bar of `row.goal`. An error goal has none: its bound is the value itself. */
const barOf = (goal, row = goal) => (isErrorGoal(goal) ? null : row.error_bound);

const missesItsBar = (goal) =>
  isNumber(goal.error_bound) && Math.abs(goal.error) > goal.error_bound;

/** What the goal measures, at whatever time. */
function measureOf(goal) {
  const { type, quantity, when, steady } = goal;
  if (type === "outflow" && (isCurve(goal) || when === "final")) return steadyTitles.get(type);
  return (
    (steady && steadyTitles.get(type)) ||
    (quantity && quantityTitles.get(type)?.(quantity)) ||
    (goalTitles.get(type) ?? (type ? `Goal: ${type}` : "Goal"))
  );
}

/** The times that a field, an extreme or a rate is taken over. */
function spanOf({ steady, when }) {
  if (steady || !when) return "";
  return when === "final" ? " at the end time" : " over space and time";
}

/** What the goal's one number is. */
function goalTitle(goal) {
  if (isCurve(goal)) return goal.type ? `${measureOf(goal)}, peak of the curve` : "Peak of a curve";
  const needsSpan =
    isField(goal) || isExtreme(goal) || (goal.when === "final" && goal.name && !isErrorGoal(goal));
  return measureOf(goal) + (needsSpan ? spanOf(goal) : "");
}

/** The title, or nothing if the run has not yet said what the goal is. */
const knownTitle = (goal) => (goal.type || isCurve(goal) ? goalTitle(goal) : "");

/** A heading's text, with the goal's name in front if it has one. */
const withName = (goal, text) => (goal.name ? `${goal.name}: ${text}` : text);

/** What a reader must know of the bar beside the goal's value, or of its lack. */
function barRemark(goal) {
  if (!isNumber(goal.goal) || isErrorGoal(goal)) return "";
  if (!isNumber(goal.error_bound)) return noErrorBar;
  if (isCurve(goal)) return "the bar holds at every time";
  return isField(goal) ? "the bar bounds the error's L² norm" : "";
}

/** The value in `row` with its bar, or with the words that it has none. */
function formatWithBar(goal, row) {
  const text = formatAnswer(row.goal, barOf(goal, row));
  const isBare = text && !isNumber(row.error_bound) && !isErrorGoal(goal);
  return isBare ? `${text} (${noErrorBar})` : text;
}

/** Where a peak or an extreme lies; empty for other goals. */
function whereOf({ time, place = [], steady }) {
  // The spaces do not break.
  const equation = (name, value, digits) =>
    isNumber(value) && `${name}\u00a0=\u00a0${formatNumber(value, digits)}`;
  return [!steady && equation("t", time, 5), ...place.map((at, d) => equation("xyz"[d], at, 4))]
    .filter(Boolean)
    .join(", ");
}

/** The goals of a run. An earlier release wrote only the lone goal's columns. */
function goalsOfRun(shown, summary, loops) {
  const last = loops.at(-1) ?? summary;
  const lone = {
    name: "",
    type: summary.goal_type,
    quantity: summary.goal_quantity,
    tolerance: summary.tolerance,
    relative_tolerance: summary.relative_tolerance,
    goal: last.goal,
    error_bound: last.error_bound,
    estimate: last.estimate,
    error: last.error,
  };
  const byNumber = new Map(loops.map((row) => [row.loop, row]));
  const asRow = ([loop, goal, error_bound, estimate, error]) => ({
    ...byNumber.get(loop),
    ...{ loop, goal, error_bound, estimate, error },
  });
  return (shown.length ? shown : [lone]).map((goal) => ({
    ...goal,
    steady: summary.steady,
    // The error of a field is a norm, and that of a curve may belong to another time than its peak.
    isErrorSigned: !shown.length || (Boolean(goal.type) && !isField(goal) && !isCurve(goal)),
    loops: shown.length > 1 ? goal.loops.map(asRow) : loops,
  }));
}

/** The goal that convergence.csv describes. Without a summary, only its value gives it away. */
function leadingGoal(goals, loops) {
  return (
    goals.find(hasTolerance) ?? goals.find(({ goal }) => goal === loops.at(-1)?.goal) ?? goals[0]
  );
}
