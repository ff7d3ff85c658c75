// A subject is what one picture shows: {part, title, plane, scale(sheets, raster),
// value(sheet, byte), label(value), note(sheet)}. `value` is what the colours are linear in.
// A field also has shows(quantity).

const layerTitles = {
  concentration: "Concentration",
  dual: "Dual solution",
  velocity: "Flow speed",
  pressure: "Pressure",
};

/** The `Quantity` of a goal that reads just what a layer shows, without its spaces. */
const layerQuantities = {
  concentration: /^u?$/,
  pressure: /^p$/,
  velocity: /^sqrt\(vx\^2\+vy\^2(\+vz\^2)?\)$/,
};

/** The range of a plane's bytes without its spikes; null if they take less than half of it. */
function bytesWithoutSpikes({ planes }, plane) {
  const bytes = planes[plane].filter((_, pixel) => planes[0][pixel]).sort();
  const outliers = Math.floor(0.005 * bytes.length);
  const [low, high] = [bytes[outliers], bytes.at(-1 - outliers)];
  return high - low >= 4 && high - low < 128 ? [low, high] : null;
}

function layerSubject(part, name, index) {
  const range = (sheets) =>
    extremes(sheets.flatMap(({ layers }) => [layers[index].minimum, layers[index].maximum]));
  const value = ({ layers }, byte) =>
    layers[index].minimum + (byte / 255) * (layers[index].maximum - layers[index].minimum);
  // At corners these two have spikes, which would leave the rest of the picture one colour.
  const isSpiky = name === "dual" || name === "pressure";
  return {
    part,
    name,
    range,
    title: layerTitles[name] ?? name,
    plane: 1 + index,
    shows: (quantity) => layerQuantities[name]?.test(quantity.replace(/\s/g, "")),
    scale(sheets, raster) {
      const bulk = isSpiky && sheets.length === 1 && bytesWithoutSpikes(raster, 1 + index);
      return colourScale(
        bulk ? bulk.map((byte) => value(sheets[0], byte)) : range(sheets),
        name === "velocity" ? colourMaps.speed : colourMaps.amount,
      );
    },
    value,
    label(value, { low, high }) {
      // No more digits than 255 steps can hold.
      const step = (high - low) / 100;
      if (!step) return formatNumber(value);
      return Math.abs(value) < step / 2 ? "0" : formatNumber(value, digitsFor(value, step));
    },
    note: (sheet) =>
      range([sheet])
        .map((value) => formatNumber(value, 3))
        .join(" to "),
  };
}

function meshSubject(part, { axes }) {
  const diagonal = Math.hypot(axes[0].extent, axes[1].extent);
  return {
    part,
    name: "mesh",
    title: part === "flow" ? "Flow mesh" : "Transport mesh",
    quantity: "Cell diameter",
    plane: 0,
    scale(sheets) {
      const [low, high] = extremes(sheets.flatMap((sheet) => [-sheet.finest, -sheet.coarsest]));
      return { map: colourMaps.cellSize, low: Math.min(low, high - 8), high };
    },
    value: (sheet, byte) => -((byte - 1) >> 1),
    label: (value) => formatNumber(diagonal * 2 ** (value / 4), 2),
    note: (sheet) => `${plural(sheet.cells, "cell")}${axes[2] ? " cut" : ""}, by diameter`,
  };
}

function pictureSubjects({ frames, view }) {
  return ["transport", "flow"]
    .filter((part) => frames[0][part])
    .flatMap((part) => {
      const sheets = frames.map((frame) => frame[part]);
      const layers = sheets[0].layers.map((layer, index) => layerSubject(part, layer.name, index));
      const moves = (subject) => subject.name !== "velocity" || subject.range(sheets)[1] > 0;
      return [...layers.filter(moves), meshSubject(part, view)];
    });
}
