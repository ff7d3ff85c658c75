// An axis is {share(value), ticks: [{value, label}], offset}. The share runs from 0 to 1 along it.
// Where labels would be long and nearly alike, they count from the number that `offset` names.

function extremes(values) {
  return values.reduce(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [Infinity, -Infinity],
  );
}

function roundStep(least) {
  const power = 10 ** exponentOf(least);
  return power * ([1, 2, 5].find((factor) => factor * power >= least * 0.999) ?? 10);
}

/** In the notation of the largest tick, whose size is given. */
function formatTick(value, size, step) {
  if (value === 0) return "0";
  const exponent = sharedExponent(exponentOf(size));
  const digits = (value / 10 ** exponent).toFixed(clamp(exponent - exponentOf(step * 1.01), 0, 20));
  return withMinus(exponent ? `${digits}e${exponent}` : digits);
}

function linearAxis(low, high, count, { whole, tight, unit = "" }) {
  if (high - low <= 1e-13 * Math.abs(high)) {
    const margin = whole ? 1 : Math.abs(high) / 10 || 1;
    [low, high] = [low - margin, high + margin];
  }
  const step = Math.max(roundStep((high - low) / count), whole ? 1 : 0);
  if (!tight)
    [low, high] = [Math.floor(low / step + 1e-3) * step, Math.ceil(high / step - 1e-3) * step];
  const [first, last] = [Math.ceil(low / step - 1e-3), Math.floor(high / step + 1e-3)];
  if (last <= first && count < 6) return linearAxis(low, high, 1.5 * count, { whole, tight, unit });
  const digits = digitsFor(Math.max(-low, high), step);
  const origin = digits > 6 && !whole ? first : 0;
  const size = step * Math.max(origin - first, last - origin);
  const label = (value) => (whole ? formatCount(value + 0) : formatTick(value, size, step)) + unit;
  const ticks = [];
  for (let i = first; i <= last; ++i)
    ticks.push({ value: i * step, label: label((i - origin) * step) });
  return {
    share: (value) => (value - low) / (high - low),
    ticks,
    offset: origin && formatNumber(origin * step, digits),
  };
}

function logarithmicAxis(low, high, count) {
  const margin = 0.05 * Math.log10(high / low) + 0.02;
  const [first, last] = [Math.log10(low) - margin, Math.log10(high) + margin];
  const share = (value) => (Math.log10(value) - first) / (last - first);
  if (last - first < 0.8)
    return { ...linearAxis(10 ** first, 10 ** last, count / 1.5, { tight: true }), share };
  const perDecade = count / (last - first);
  const factors =
    perDecade >= 2.5 || last - first < 1.2
      ? [1, 2, 5]
      : perDecade >= 1.8 || last - first < 2
        ? [1, 3]
        : [1];
  const stride = Math.ceil(0.8 / perDecade);
  const ticks = [];
  for (let power = stride * Math.floor(first / stride); power <= last; power += stride)
    for (const factor of factors) {
      const value = Number(`${factor}e${power}`);
      // One notation along the whole axis.
      const label =
        first > -2.3 && last < 5 ? formatNumber(value) : withMinus(`${factor}e${power}`);
      if (share(value) >= 0 && share(value) <= 1) ticks.push({ value, label });
    }
  return { share, ticks };
}

/** Values are indices into `names`. */
function categoryAxis(names, pixels) {
  const longest = extremes(names.map((name) => name.length))[1];
  const stride = Math.ceil((names.length * (7 * Math.min(longest, 7) + 8)) / pixels);
  const room = Math.max(7, Math.floor(((pixels * stride) / names.length - 8) / 7));
  return {
    share: (value) => (value + 0.5) / names.length,
    ticks: names
      .map((name, value) => ({ value, label: shorten(name, room) }))
      .filter(({ value }) => value % stride === 0),
  };
}

/** Options: names, or log, or any of zero (include it), whole, tight (no round ends) and unit. */
function makeAxis(options, values, pixels, pixelsPerTick) {
  if (options.names) return categoryAxis(options.names, pixels);
  const [low, high] = values.length ? extremes(options.zero ? [...values, 0] : values) : [1, 1];
  const count = Math.max(2, pixels / pixelsPerTick);
  return options.log ? logarithmicAxis(low, high, count) : linearAxis(low, high, count, options);
}

/** Whether the values are positive, and so far apart that a logarithmic axis shows them better. */
function spansDecades(values, ratio = 30) {
  const [low, high] = extremes(values.filter(isNumber));
  return low > 0 && high >= ratio * low;
}
