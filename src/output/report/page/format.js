// Numbers as text. A figure that does not exist gives the empty text.

const isNumber = Number.isFinite;
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const exponentOf = (value) => Number(value.toExponential().split("e")[1]);
const withMinus = (text) => text.replaceAll("-", "−");

/** The power of ten to write numbers of this exponent with; 0 for those of everyday size. */
const sharedExponent = (exponent) => (exponent < -2 || exponent > 4 ? exponent : 0);

function formatNumber(value, digits = 4) {
  if (!isNumber(value)) return "";
  const rounded = Number(value.toPrecision(clamp(digits, 1, 17)));
  return withMinus(
    sharedExponent(exponentOf(rounded))
      ? rounded.toExponential().replace("+", "")
      : String(rounded),
  );
}

function formatCount(value) {
  return isNumber(value) ? value.toLocaleString("en-US") : "";
}

function plural(count, noun) {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

function formatSeconds(seconds) {
  if (!isNumber(seconds)) return "";
  if (seconds < 120) return `${formatNumber(seconds, seconds < 1 ? 2 : 3)} s`;
  return seconds < 7200
    ? `${formatNumber(seconds / 60, 3)} min`
    : `${formatNumber(seconds / 3600, 3)} h`;
}

/** The significant digits that tell apart numbers of this size that lie `step` apart. */
function digitsFor(size, step) {
  return size && step ? Math.max(1, exponentOf(size) - exponentOf(step) + 1) : 1;
}

/** {digits, exponent}: the bound rounded up to two digits, and the value to the same place. */
function withErrorBar(value, bound) {
  const size = exponentOf(Math.max(Math.abs(value), bound ?? 0));
  const place = Math.max(bound > 0 ? exponentOf(bound) - 1 : size - 5, size - 9);
  const exponent = place > 0 ? size : sharedExponent(size);
  const fixed = (number) => (number / 10 ** exponent).toFixed(exponent - place);
  const shown = withMinus(fixed(value).replace(/^-(?=[0.]*$)/, ""));
  if (!isNumber(bound)) return { digits: shown, exponent };
  const bar = fixed(Math.ceil((bound / 10 ** place) * (1 - 1e-12)) * 10 ** place);
  return { digits: exponent ? `(${shown} ± ${bar})` : `${shown} ± ${bar}`, exponent };
}

function formatAnswer(value, bound) {
  if (!isNumber(value)) return "";
  const { digits, exponent } = withErrorBar(value, bound);
  return exponent ? `${digits}e${withMinus(String(exponent))}` : digits;
}

/** Rounded up to two digits, as in an error bar. */
function formatBound(bound) {
  const step = 10 ** (exponentOf(bound) - 1);
  return formatNumber(Math.ceil((bound / step) * (1 - 1e-12)) * step, 2);
}

function shorten(text, length) {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}…` : text;
}
