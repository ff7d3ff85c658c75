// The page of a sweep.

const mostSweepSeries = 60;
const mostListedRuns = 500;

function sweepRuns({ keys, texts, numbers }) {
  return texts.status.indices.map((_, row) => {
    const run = { levels: keys.map((key) => key.indices[row]) };
    for (const [name, { values, indices }] of Object.entries(texts))
      run[name] = values[indices[row]];
    for (const [name, values] of Object.entries(numbers)) run[name] = values[row];
    run.hasAnswer = isNumber(run.goal) && run.status !== "failed";
    run.bound = isErrorGoal(run.goal_type) ? null : run.error_bound;
    return run;
  });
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

function keyChart(keys, runs, along, title) {
  const { axis, places } = keyAxis(keys[along]);
  const settings = (run, wanted) =>
    keys.flatMap((key, k) => (wanted(k) ? [`${key.name} = ${key.values[run.levels[k]]}`] : []));
  const point = (run) => ({
    x: places[run.levels[along]],
    y: run.goal,
    bar: run.bound,
    hollow: run.status === "limit",
    text: [
      run.hasAnswer && formatAnswer(run.goal, run.bound),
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
  return chart({
    title: `${title} against ${keys[along].name}`,
    note: answered.some((run) => run.status === "limit") && "Hollow marks: the run stopped early.",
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

function runTable(keys, runs) {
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
        { name: "goal", cell: (run) => run.hasAnswer && formatAnswer(run.goal, run.bound) },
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

function sweepAnswer(counts, runs, title) {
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
  const goals = runs.filter((run) => run.hasAnswer).map((run) => run.goal);
  const [low, high] = extremes(goals);
  const warned = runs.filter((run) => run.warnings).length;
  const digits = Math.max(4, goals.length ? digitsFor(high, high - low) + 1 : 0);
  const range = [...new Set([low, high].map((value) => formatNumber(value, digits)))].join(" to ");
  return answerCard(
    verdict,
    title,
    range || "No result",
    html(
      "p",
      {},
      `${formatCount(total - failed - unfinished)} of ${plural(total, "run")} ended as asked.`,
      runs.length < total && ` This page shows ${formatCount(runs.length)} of them, evenly spread.`,
      warned > 0 && ` The table below shows warnings for ${plural(warned, "run")}.`,
    ),
    [...byLabel].map(([label, count]) => [label, plural(count, "run")]),
  );
}

function sweepPage({ sweep, counts }) {
  const runs = sweepRuns(sweep);
  const goalTypes = new Set(runs.map((run) => run.goal_type).filter(Boolean));
  const quantities = new Set(runs.filter((run) => run.goal_type).map((run) => run.goal_quantity));
  const isOneGoal = goalTypes.size === 1 && quantities.size === 1;
  const title = isOneGoal ? goalTitle([...goalTypes][0], [...quantities][0]) : goalTitle("");
  const name = runs.find((run) => run.case)?.case;
  return {
    name: name ? `Sweep of ${name}` : "Sweep",
    parts: [
      () => sweepAnswer(counts, runs, title),
      () =>
        section(
          "The goal against each varied key",
          sweep.keys.map((_, k) => keyChart(sweep.keys, runs, k, title)),
        ),
      () =>
        runs.length > 0 && html("section", {}, html("h2", {}, "Runs"), runTable(sweep.keys, runs)),
    ],
  };
}
