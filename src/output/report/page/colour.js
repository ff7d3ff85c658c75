// Colour maps of 256 entries [red, green, blue]. Lightness runs evenly along each, or from its
// middle to both ends. The first two follow viridis and inferno, which are in the public domain.

function colourMap(stops) {
  const colours = stops.split(" ").map((stop) => stop.match(/../g).map((hex) => parseInt(hex, 16)));
  return Array.from({ length: 256 }, (_, index) => {
    const place = (index / 255) * (colours.length - 1);
    const before = Math.min(Math.floor(place), colours.length - 2);
    return colours[before].map((channel, c) =>
      Math.round(channel + (place - before) * (colours[before + 1][c] - channel)),
    );
  });
}

const colourMaps = {
  amount: colourMap("440154 472d7b 3b528b 2c728e 21918c 28ae80 5ec962 addc30 fde725"),
  speed: colourMap("000004 210c4a 57106e 8a226a bc3754 e45a31 f98e09 f9cb35 fcffa4"),
  signed: colourMap("1b3f8b 3f74b8 80a9d6 bfd5ea f5f4f1 f1c9b5 e08f75 bf4d42 821426"),
  cellSize: colourMap("3d7fc1 74a9d8 a8cbe6 d3e4f1 f3f6f8"),
};

function cssGradient(map) {
  const stops = map.filter((_, index) => index % 15 === 0).map((colour) => `rgb(${colour})`);
  return `linear-gradient(to right, ${stops})`;
}

/** {map, low, high} for values in this range. Slight undershoots do not make a field signed. */
function colourScale([low, high], map) {
  const size = Math.max(-low, high);
  if (Math.min(-low, high) > 0.2 * size) return { map: colourMaps.signed, low: -size, high: size };
  return { map, low, high };
}

function colourOf({ map, low, high }, value) {
  return map[high > low ? clamp(Math.round((255 * (value - low)) / (high - low)), 0, 255) : 128];
}
