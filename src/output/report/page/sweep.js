// The page of a sweep.

const mostSweepSeries = 60;
const mostListedRuns = 500;

function sweepRuns({ keys, texts, numbers }) {
  return texts.status.indices.map((_, row) => {
    const run = { row, levels: keys.map((key) => key.indices[row]) };
    for (const [name, { values, indices }] of Object.entries(texts))
      run[name] = values[indices[row]];
    for (const [name, values] of Object.entries(numbers)) run[name] = values[row];
    return run;
  });
}

/** What the first run says of a goal, unless the sweep varies just that. */
function kindOf(name, kinds, keys) {
  // A key stands as it was typed.
  const plain = (key) => key.toLowerCase().replace(/[\s_]/g, "");
  const defining = ["type", "quantity", "when", "formula"].map((key) =>
    plain(`goal ${name}/${key}`),
  );
  const isVaried = keys.some((key) => key.values.length > 1 && defining.includes(plain(key.name)));
  return (!isVaried && kinds.find((kind) => kind.name === name)) || {};
}

/** The goals, each with its `results`: a run with that goal's figures. */
function sweepGoals({ keys, goals }, kinds, runs) {
  const steady = runs.some((run) => run.steady) && runs.every((run) => run.steady !== "false");
  const withResults = (goal, figuresOf) => ({
    ...goal,
    steady,
    results: runs.map((run) => {
      const result = { ...run, ...figuresOf(run) };
      result.hasAnswer = isNumber(result.goal) && run.status !== "failed";
      result.bound = barOf(result);
      return result;
    }),
  });
  if (goals.length)
    return goals.map(({ name, values, bounds }) => {
      const kind = kindOf(name, kinds, keys);
      return withResults({ ...kind, name }, ({ row }) => ({
        type: kind.type,
        goal: values[row],
        error_bound: bounds[row],
      }));
    });
  const typed = runs.filter((run) => run.goal_type);
  const isOneGoal = ["goal_type", "goal_quantity"].every(
    (column) => new Set(typed.map((run) => run[column])).size === 1,
  );
  const kind = isOneGoal && {
    ...kindOf("", kinds, keys),
    type: typed[0].goal_type,
    quantity: typed[0].goal_quantity,
  };
  return [withResults({ ...kind, name: "" }, (run) => ({ type: run.goal_type }))];
}

/** The axis for a key, and where each of its values lies on it. */
function keyAxis({ name, values }) {
  const numbers = values.map((text) =>
    /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(text) ? Number(text) : NaN,
  );
  if (!numbers.every(isNumber))
    return { axis: { title: name, names: values }, places: values.map((_, index) => index) };
  // Many evenly spaced values span decades too, but their median lies near the middle.
  const sorted = [...numbers].sort((a, b) => a - b);
  const log = spansDecades(sorted) && sorted[(sorted.length - 1) >> 1] < sorted.at(-1) / 3;
  return { axis: { title: name, log, whole: numbers.every(Number.isInteger) }, places: numbers };
}

function keyChart(keys, goal, along) {
  const runs = goal.results;
  const { axis, places } = keyAxis(keys[along]);
  const settings = (run, wanted) =>
    keys.flatMap((key, k) => (wanted(k) ? [`${key.name} = ${key.values[run.levels[k]]}`] : []));
  const point = (run) => ({
    x: places[run.levels[along]],
    y: run.goal,
    bar: run.bound,
    hollow: run.status === "limit",
    text: [
      run.hasAnswer && formatWithBar(run, run),
      ...settings(run, () => true),
      `run ${run.index}: ${verdictOf(run.status).label.toLowerCase()}`,
    ]
      .filter(Boolean)
      .join("\n"),
  });

  const answered = runs.filter((run) => run.hasAnswer);
  const groups = new Map();
  const isOther = (k) => k !== along && keys[k].values.length > 1;
  for (const run of answered) {
    const id = run.levels.filter((_, k) => isOther(k)).join();
    if (!groups.has(id)) groups.set(id, { name: settings(run, isOther).join(", "), points: [] });
    groups.get(id).points.push(point(run));
  }
  const series =
    groups.size > mostSweepSeries
      ? [{ style: "dots", points: answered.map(point) }]
      : [...groups.values()].map(({ name, points }, index) => {
          // Side by side within a category, so that error bars do not hide each other.
          if (axis.names)
            for (const p of points)
              p.x += (index - (groups.size - 1) / 2) * Math.min(0.1, 0.6 / groups.size);
          return {
            name,
            style: axis.names ? "dots" : "marks",
            points: points.sort((a, b) => a.x - b.x),
          };
        });
  series.push({
    name: "failed",
    style: "crosses",
    colour: "var(--bad)",
    points: runs.filter((run) => run.status === "failed").map(point),
  });
  const bare = answered.filter((run) => !isNumber(run.error_bound) && !isErrorGoal(run)).length;
  return chart({
    title: `${goal.name || goalTitle(goal)} against ${keys[along].name}`,
    note: [
      goal.name && goal.type && `${goalTitle(goal)}.`,
      answered.some((run) => run.status === "limit") && "Hollow marks: the run stopped early.",
      bare > 0 && `No error bar in ${plural(bare, "run")}.`,
    ]
      .filter(Boolean)
      .join(" "),
    x: axis,
    y: {
      log: spansDecades(
        answered.map((run) => run.goal),
        100,
      ),
    },
    series,
  });
}

function runTable(keys, runs, goals) {
  const troubled = (run) =>
    verdictOf(run.status).tone === "bad" || verdictOf(run.status).tone === "warn";
  const listed =
    runs.length <= mostListedRuns
      ? runs
      : [...runs.filter(troubled), ...runs.filter((run) => !troubled(run))].slice(
          0,
          mostListedRuns,
        );
  return folded(
    listed.length < runs.length
      ? `${listed.length} runs, those with trouble first; sweep.csv has all`
      : "All runs",
    table(
      [
        { name: "run", cell: (run) => String(run.index) },
        ...keys.map((key, k) => ({
          name: key.name,
          text: true,
          cell: (run) => key.values[run.levels[k]],
        })),
        { name: "status", text: true, cell: (run) => verdictOf(run.status).label },
        ...goals.map(({ name, results }) => ({
          name: name || "goal",
          cell: ({ row }) => results[row].hasAnswer && formatWithBar(results[row], results[row]),
        })),
        { name: "loops", cell: (run) => formatCount(run.loop) },
        { name: "unknowns", cell: (run) => formatCount(unknownsOf(run)) },
        { name: "time", cell: (run) => formatSeconds(run.seconds) },
        { name: "message", text: true, cell: (run) => troubled(run) && run.message },
        { name: "warnings", text: true, cell: (run) => run.warnings },
      ],
      listed,
      (run) => verdictOf(run.status).tone,
    ),
    true,
  );
}

function rangeOf({ results }) {
  const values = results.filter((run) => run.hasAnswer).map((run) => run.goal);
  if (!values.length) return "No result";
  const [low, high] = extremes(values);
  const digits = Math.max(4, digitsFor(high, high - low) + 1);
  return [...new Set([low, high].map((value) => formatNumber(value, digits)))].join(" to ");
}

function sweepAnswer(counts, runs, goals, goalCount) {
  const byLabel = new Map();
  for (const [status, count] of counts) {
    const { label } = verdictOf(status);
    byLabel.set(label, (byLabel.get(label) ?? 0) + count);
  }
  const countOf = (...tones) =>
    counts.reduce(
      (sum, [status, count]) => sum + (tones.includes(verdictOf(status).tone) ? count : 0),
      0,
    );
  const [total, failed, unfinished] = [
    countOf("good", "plain", "warn", "bad"),
    countOf("bad"),
    countOf("warn"),
  ];
  const verdict = failed
    ? { tone: "bad", label: `${plural(failed, "run")} failed` }
    : unfinished
      ? { tone: "warn", label: `${plural(unfinished, "run")} not finished` }
      : total
        ? verdictOf(countOf("plain") ? "completed" : "converged")
        : verdictOf("");
  const warned = runs.filter((run) => run.warnings).length;
  const chosen = goals.slice(0, mostHeadlineGoals);
  const isLone = goals.length === 1;
  return answerCard(
    verdict,
    isLone ? withName(goals[0], goalTitle(goals[0])) : tilesTitle(goalCount),
    isLone ? rangeOf(goals[0]) : headlineTiles(chosen, rangeOf),
    html(
      "p",
      {},
      `${formatCount(total - failed - unfinished)} of ${plural(total, "run")} ended as asked.`,
      runs.length < total && ` This page shows ${formatCount(runs.length)} of them, evenly spread.`,
      goals.length < goalCount && ` The first ${goals.length} goals are shown.`,
      goals.some(({ results }) => results.some((run) => run.hasAnswer)) &&
        " A range has no error bar; each run's own is below.",
      warned > 0 && ` The table below shows warnings for ${plural(warned, "run")}.`,
    ),
    [...byLabel].map(([label, count]) => [label, plural(count, "run")]),
  );
}

function sweepPage({ sweep, counts, kinds, goal_count: goalCount }) {
  const runs = sweepRuns(sweep);
  const goals = sweepGoals(sweep, kinds, runs);
  const name = runs.find((run) => run.case)?.case;
  return {
    name: name ? `Sweep of ${name}` : "Sweep",
    parts: [
      () => sweepAnswer(counts, runs, goals, goalCount),
      () =>
        section(
          `${goals.length > 1 ? "The goals" : "The goal"} against each varied key`,
          goals.flatMap((goal) => sweep.keys.map((_, k) => keyChart(sweep.keys, goal, k))),
        ),
      () =>
        runs.length > 0 &&
        html("section", {}, html("h2", {}, "Runs"), runTable(sweep.keys, runs, goals)),
    ],
  };
}
