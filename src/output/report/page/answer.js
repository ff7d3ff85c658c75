// The top of the page: the answer, and whether to believe it.

const mostHeadlineGoals = 4;

const verdicts = new Map([
  ["converged", { tone: "good", label: "Tolerance met" }],
  ["completed", { tone: "plain", label: "Completed" }],
  ["limit", { tone: "warn", label: "Stopped early" }],
  ["failed", { tone: "bad", label: "Failed" }],
]);

const verdictOf = (status) => verdicts.get(status) ?? { tone: "warn", label: "Not finished" };
const unknownsOf = (row) => (row.flow_unknowns ?? 0) + (row.transport_unknowns ?? 0) || null;

/** `facts` are [name, text, remark]; those without text are left out. */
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
        .map(([name, text, remark]) =>
          html(
            "div",
            {},
            html("dt", {}, name),
            html("dd", {}, text),
            remark && html("dd", { class: "note" }, remark),
          ),
        ),
    ),
  );
}

const tilesTitle = (count) =>
  plural(count, "goal") + (count > mostHeadlineGoals ? `, ${mostHeadlineGoals} shown here` : "");

/** A headline of several goals. `valueOf` gives a goal's figure. */
function headlineTiles(goals, valueOf) {
  return html(
    "span",
    { class: "tiles" },
    goals.map((goal) =>
      html(
        "span",
        { class: "tile" },
        html(
          "span",
          { class: "note" },
          html("b", {}, goal.name),
          goal.met === false && [" ", html("span", { class: "badge warn" }, "not met")],
          ` ${knownTitle(goal)}`,
        ),
        valueOf(goal),
      ),
    ),
  );
}

function headlineValue(goal) {
  if (!isNumber(goal.goal)) return "No result";
  const { digits, exponent } = withErrorBar(goal.goal, barOf(goal));
  return [digits, exponent !== 0 && [" × 10", html("sup", {}, withMinus(String(exponent)))]];
}

/** In the case's order. Unmet goals get a place first, then the others with a tolerance. */
function headlineGoals(goals) {
  const rank = (goal) => (goal.met === false ? 0 : hasTolerance(goal) ? 1 : 2);
  const chosen = [...goals].sort((a, b) => rank(a) - rank(b)).slice(0, mostHeadlineGoals);
  return goals.filter((goal) => chosen.includes(goal));
}

function explainBound(goal, summary) {
  if (!isNumber(goal.goal)) return "The case has no goal, so no error was estimated.";
  if (!isNumber(goal.error_bound))
    return isNumber(goal.estimate)
      ? "There is no error bar yet: it takes two loops, and meshes that resolve the solution."
      : "No error was estimated, so the accuracy of this value is unknown.";
  const name = isErrorGoal(goal) ? "error" : "error bound";
  const bound = `The ${name} ${formatNumber(goal.error_bound, 3)}`;
  const tolerance = toleranceOf(goal);
  if (!tolerance)
    return summary.status ? `${bound} had no tolerance to meet.` : `${bound} is the latest loop's.`;
  const whole = isCurve(goal) ? "peak" : isField(goal) ? "norm" : "value";
  const relative =
    tolerance > (goal.tolerance ?? 0)
      ? ` (${formatNumber(100 * goal.relative_tolerance)} % of the ${whole})`
      : "";
  const relation = goal.error_bound <= tolerance ? "within" : "above";
  return `${bound} is ${relation} the tolerance ${formatNumber(tolerance, 3)}${relative}.`;
}

/** What the bound of a curve or a field covers besides the one number. */
function explainReach(goal) {
  if (!isNumber(barOf(goal))) return "";
  if (isCurve(goal)) return " It holds at every time of the curve.";
  return isField(goal) ? " It bounds the L² norm of the whole field's error." : "";
}

function explainTolerances(goals, { count, with_tolerance: asked, unmet }, summary) {
  if (!summary.status) return "These are the latest loop's figures.";
  if (!asked) return "No goal had a tolerance to meet.";
  const names = goals.filter((goal) => goal.met === false).map((goal) => goal.name);
  const others = count - asked;
  return [
    `${formatCount(asked - unmet)} of ${plural(asked, "tolerance")} met`,
    others > 0 ? `; ${plural(others, "goal")} had none.` : ".",
    unmet > 0 && ` Not met: ${names.join(", ")}${names.length < unmet ? ", …" : "."}`,
  ];
}

function runVerdict(summary, goals, { with_tolerance: asked, unmet }) {
  const verdict = verdictOf(summary.status);
  const isUnmet = goals.length > 1 ? unmet > 0 : hasTolerance(goals[0]);
  if (summary.status === "limit" && isUnmet)
    return { ...verdict, label: unmet > 1 ? "Tolerances not met" : "Tolerance not met" };
  return summary.status === "converged" && asked > 1
    ? { ...verdict, label: "Tolerances met" }
    : verdict;
}

function runMessages(summary, goals) {
  const missed = (goal) =>
    `The known error${goal.name && ` of ${goal.name}`}, ${formatNumber(goal.error, 3)}, ` +
    "lies outside the error bar.";
  return [
    summary.status !== "converged" &&
      summary.message &&
      html("p", { class: "message" }, String(summary.message)),
    goals.filter(missesItsBar).map((goal) => html("p", { class: "message warn" }, missed(goal))),
    (Array.isArray(summary.warnings) ? summary.warnings : []).map((warning) =>
      html("p", { class: "message warn warning" }, `Warning: ${warning}`),
    ),
  ];
}

function goalFacts(goal, summary, last) {
  const corrected = isCurve(goal) || isField(goal) ? null : summary.corrected_goal;
  const digits = goal.error_bound > 0 ? digitsFor(corrected, goal.error_bound) + 2 : 6;
  return [
    ["Reached at", whereOf(goal), noErrorBar],
    ["Goal + estimate", formatNumber(corrected, digits), noErrorBar],
    ["Known error", isErrorGoal(goal) ? "" : formatNumber(goal.error, 3)],
    ["Effectivity", formatNumber(last.effectivity, 3)],
  ];
}

function runFacts(summary, last) {
  const slabs = [last.transport_slabs, last.flow_slabs].filter(isNumber);
  return [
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
    ["Minimum of u", formatNumber(summary.minimum, 3), noErrorBar],
    ["Maximum of u", formatNumber(summary.maximum, 3), noErrorBar],
    ["Mass defect", formatNumber(summary.mass_defect, 2)],
    ["Flow error", formatNumber(last.flow_error, 3)],
  ];
}

function loneAnswer(goal, verdict, summary, last) {
  const hasOnlyLoops = last.loop && !isNumber(goal.goal);
  return answerCard(
    verdict,
    withName(goal, goalTitle(goal)),
    hasOnlyLoops ? `${plural(last.loop, "loop")} solved` : headlineValue(goal),
    [
      html(
        "p",
        {},
        last.loop ? explainBound(goal, summary) + explainReach(goal) : "No loop was finished.",
      ),
      runMessages(summary, [goal]),
    ],
    [...goalFacts(goal, summary, last), ...runFacts(summary, last)],
  );
}

/** `counts` cover all goals, also those that the page has no room for. */
function runAnswer(summary, last, goals, counts) {
  const verdict = runVerdict(summary, goals, counts);
  if (goals.length === 1) return loneAnswer(goals[0], verdict, summary, last);
  const chosen = headlineGoals(goals);
  const value = (goal) => [headlineValue(goal), html("span", { class: "note" }, barRemark(goal))];
  return answerCard(
    verdict,
    tilesTitle(counts.count),
    last.loop ? headlineTiles(chosen, value) : "No result",
    [
      html(
        "p",
        {},
        last.loop ? explainTolerances(goals, counts, summary) : "No loop was finished.",
      ),
      runMessages(summary, goals),
    ],
    runFacts(summary, last),
  );
}
