// The top of the page: the answer, and whether to believe it.

const goalTitles = new Map([
  ["mean", "Mean concentration"],
  ["integral", "Integral of the concentration"],
  ["point", "Concentration at a point"],
  ["outflow", "Amount that leaves"],
  ["flow rate", "Flow rate through the boundary"],
  ["force", "Force on the boundary"],
  ["final error", "L² error at the end time"],
  ["space-time error", "L² error over space and time"],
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
]);

const verdicts = new Map([
  ["converged", { tone: "good", label: "Tolerance met" }],
  ["completed", { tone: "plain", label: "Completed" }],
  ["limit", { tone: "warn", label: "Stopped early" }],
  ["failed", { tone: "bad", label: "Failed" }],
]);

const goalTitle = (type, quantity) =>
  (quantity && quantityTitles.get(type)?.(quantity)) ||
  (goalTitles.get(type) ?? (type ? `Goal: ${type}` : "Goal"));
const isErrorGoal = (type) => type === "final error" || type === "space-time error";
const verdictOf = (status) => verdicts.get(status) ?? { tone: "warn", label: "Not finished" };
const unknownsOf = (row) => (row.flow_unknowns ?? 0) + (row.transport_unknowns ?? 0) || null;

/** The looser of the two tolerances; 0 if none was asked for. */
function toleranceOf(summary, goal) {
  return Math.max(summary.tolerance ?? 0, (summary.relative_tolerance ?? 0) * Math.abs(goal ?? 0));
}

/** `facts` are pairs of name and text; those without text are left out. */
function answerCard({ tone, label }, title, headline, paragraphs, facts) {
  return html(
    "section",
    { class: `card answer ${tone}` },
    html(
      "p",
      { class: "lead" },
      html("span", {}, title),
      html("span", { id: "verdict", class: "badge" }, label),
    ),
    html("p", { id: "answer" }, headline),
    paragraphs,
    html(
      "dl",
      { class: "facts" },
      facts
        .filter(([, text]) => text)
        .map(([name, text]) => html("div", {}, html("dt", {}, name), html("dd", {}, text))),
    ),
  );
}

function runHeadline(summary, last) {
  if (!isNumber(last.goal)) return last.loop ? `${plural(last.loop, "loop")} solved` : "No result";
  const { digits, exponent } = withErrorBar(
    last.goal,
    isErrorGoal(summary.goal_type) ? null : last.error_bound,
  );
  return [digits, exponent !== 0 && [" × 10", html("sup", {}, withMinus(String(exponent)))]];
}

function explainBound(summary, last) {
  if (!last.loop) return "No loop was finished.";
  if (!isNumber(last.goal)) return "The case has no goal, so no error was estimated.";
  if (!isNumber(last.error_bound))
    return isNumber(last.estimate)
      ? "There is no error bar yet: it takes two loops, and meshes that resolve the solution."
      : "No error was estimated, so the accuracy of this value is unknown.";
  const name = isErrorGoal(summary.goal_type) ? "error" : "error bound";
  const bound = `The ${name} ${formatNumber(last.error_bound, 3)}`;
  const tolerance = toleranceOf(summary, last.goal);
  if (!tolerance)
    return summary.status ? `${bound} had no tolerance to meet.` : `${bound} is the latest loop's.`;
  const relative =
    tolerance > (summary.tolerance ?? 0)
      ? ` (${formatNumber(100 * summary.relative_tolerance)} % of the value)`
      : "";
  const relation = last.error_bound <= tolerance ? "within" : "above";
  return `${bound} is ${relation} the tolerance ${formatNumber(tolerance, 3)}${relative}.`;
}

function runAnswer(summary, last) {
  let verdict = verdictOf(summary.status);
  if (summary.status === "limit" && (summary.tolerance > 0 || summary.relative_tolerance > 0))
    verdict = { ...verdict, label: "Tolerance not met" };
  const missed = isNumber(last.error_bound) && Math.abs(last.error) > last.error_bound;
  const slabs = [last.transport_slabs, last.flow_slabs].filter(isNumber);
  const correctedDigits =
    last.error_bound > 0 ? digitsFor(summary.corrected_goal, last.error_bound) + 2 : 6;
  return answerCard(
    verdict,
    (summary.steady && steadyTitles.get(summary.goal_type)) ||
      goalTitle(summary.goal_type, summary.goal_quantity),
    runHeadline(summary, last),
    [
      html("p", {}, explainBound(summary, last)),
      verdict.tone !== "good" &&
        summary.message &&
        html("p", { class: "message" }, String(summary.message)),
      missed &&
        html(
          "p",
          { class: "message warn" },
          `The known error, ${formatNumber(last.error, 3)}, lies outside the error bar.`,
        ),
      (Array.isArray(summary.warnings) ? summary.warnings : []).map((warning) =>
        html("p", { class: "message warn warning" }, `Warning: ${warning}`),
      ),
    ],
    [
      ["Goal + estimate", formatNumber(summary.corrected_goal, correctedDigits)],
      ["Known error", isErrorGoal(summary.goal_type) ? "" : formatNumber(last.error, 3)],
      ["Effectivity", formatNumber(last.effectivity, 3)],
      ["Loops", formatCount(last.loop)],
      ["Unknowns", formatCount(unknownsOf(last))],
      [
        slabs.length > 1 ? "Slabs (flow)" : "Slabs",
        slabs.map((count, i) => (i ? `(${formatCount(count)})` : formatCount(count))).join(" "),
      ],
      ["Wall time", formatSeconds(last.seconds)],
      [
        "Peak memory",
        isNumber(summary.peak_memory_mb) && `${formatCount(Math.round(summary.peak_memory_mb))} MB`,
      ],
      ["Minimum of u", formatNumber(summary.minimum, 3)],
      ["Maximum of u", formatNumber(summary.maximum, 3)],
      ["Mass defect", formatNumber(summary.mass_defect, 2)],
      ["Flow error", formatNumber(last.flow_error, 3)],
    ],
  );
}
