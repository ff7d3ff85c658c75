// A subject is what one picture shows: {part, title, plane, scale(sheets), value(sheet, byte),
// label(value), note(sheet)}. `value` is what the colours are linear in.

const layerTitles = {
  concentration: "Concentration",
  dual: "Dual solution",
  velocity: "Flow speed",
  pressure: "Pressure",
};

function layerSubject(part, name, index) {
  const range = (sheets) =>
    extremes(sheets.flatMap(({ layers }) => [layers[index].minimum, layers[index].maximum]));
  return {
    part,
    name,
    range,
    title: layerTitles[name] ?? name,
    plane: 1 + index,
    scale: (sheets) =>
      colourScale(range(sheets), name === "velocity" ? colourMaps.speed : colourMaps.amount),
    value: ({ layers }, byte) =>
      layers[index].minimum + (byte / 255) * (layers[index].maximum - layers[index].minimum),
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
