// Turns a stored sheet, which holds either pixels or cells, into a raster:
// {width, height, planes, edges}. planes[0] is the mesh and the others are the layers, a byte a
// pixel as doc/report.md describes them; `edges` is a path, for cells only.

async function unpack(sheet) {
  const text = atob(sheet.data);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) packed[i] = text.charCodeAt(i);
  const stream = new Response(packed).body.pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const stride = sheet.width ?? (sheet.degree + 1) ** 2;
  for (let i = stride; i < bytes.length; ++i) bytes[i] += bytes[i - stride];
  return bytes;
}

function splitPlanes(bytes, count, size) {
  return Array.from({ length: count }, (_, plane) =>
    bytes.subarray(plane * size, (plane + 1) * size),
  );
}

/** Row i holds the Lagrange polynomials on equally spaced nodes at i / parts. */
function lagrangeValues(degree, parts) {
  return Array.from({ length: parts + 1 }, (_, point) =>
    Array.from({ length: degree + 1 }, (_, i) => {
      let value = 1;
      for (let j = 0; j <= degree; ++j)
        if (j !== i) value *= ((point * degree) / parts - j) / (i - j);
      return value;
    }),
  );
}

/** One cell's polynomial on the points of `weights`, one direction at a time. */
function resample(nodes, first, weights) {
  const [points, line] = [weights.length, weights[0].length];
  const along = new Array(line).fill(0);
  const values = new Array(points * points).fill(0);
  for (let b = 0; b < points; ++b) {
    along.fill(0);
    for (let j = 0; j < line; ++j)
      for (let i = 0; i < line; ++i) along[i] += weights[b][j] * nodes[first + i + j * line];
    for (let a = 0; a < points; ++a)
      for (let i = 0; i < line; ++i) values[a + b * points] += weights[a][i] * along[i];
  }
  return values;
}

/** `grid` holds x, y and each layer on a cell's points, of which a, b and c are three. */
function fillTriangle({ width, height, planes }, grid, a, b, c, meshByte) {
  const [x, y] = grid;
  const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
  const firstColumn = Math.max(0, Math.ceil(Math.min(x[a], x[b], x[c]) - 0.501));
  const lastColumn = Math.min(width - 1, Math.max(x[a], x[b], x[c]) - 0.499);
  const lastRow = Math.min(height - 1, Math.max(y[a], y[b], y[c]) - 0.499);
  for (let row = Math.max(0, Math.ceil(Math.min(y[a], y[b], y[c]) - 0.501)); row <= lastRow; ++row)
    for (let column = firstColumn; column <= lastColumn; ++column) {
      const dx = column + 0.5 - x[a];
      const dy = row + 0.5 - y[a];
      const towardsB = (dx * (y[c] - y[a]) - dy * (x[c] - x[a])) / area;
      const towardsC = (dy * (x[b] - x[a]) - dx * (y[b] - y[a])) / area;
      if (!(towardsB >= -1e-3 && towardsC >= -1e-3 && towardsB + towardsC <= 1.001)) continue;
      const pixel = row * width + column;
      planes[0][pixel] = meshByte;
      for (let plane = 1; plane < planes.length; ++plane) {
        const v = grid[plane + 1];
        planes[plane][pixel] = v[a] + towardsB * (v[b] - v[a]) + towardsC * (v[c] - v[a]);
      }
    }
}

function traceCell(edges, [x, y], parts) {
  const line = parts + 1;
  let point = 0;
  edges.moveTo(x[0], y[0]);
  for (const step of [1, line, -1, -line])
    for (let i = 0; i < parts; ++i) {
      point += step;
      edges.lineTo(x[point], y[point]);
    }
}

function rasteriseCells({ cells, degree, layers }, bytes, width, height) {
  const perCell = (degree + 1) ** 2;
  const stored = splitPlanes(bytes, 5 + layers.length, cells * perCell);
  const place = (high, low, pixels) =>
    Float32Array.from(high).map((value, i) => ((256 * value + low[i]) / 32768) * pixels);
  const channels = [
    place(stored[0], stored[1], width),
    place(stored[2], stored[3], height),
    ...stored.slice(4, -1).map((plane) => Float32Array.from(plane)),
  ];
  const fineness = stored.at(-1);
  const count = 1 + layers.length;
  const planes = splitPlanes(new Uint8ClampedArray(count * width * height), count, width * height);
  const raster = { width, height, planes, edges: new Path2D() };

  const weights = [];
  const diagonal = Math.hypot(width, height);
  for (let cell = 0; cell < cells; ++cell) {
    const parts = clamp(Math.ceil((diagonal * 2 ** (-fineness[cell] / 4)) / 8), 1, 64);
    weights[parts] ??= lagrangeValues(degree, parts);
    const grid = channels.map((nodes) => resample(nodes, cell * perCell, weights[parts]));
    const line = parts + 1;
    for (let j = 0; j < parts; ++j)
      for (let corner = j * line; corner < j * line + parts; ++corner)
        for (const side of [1, line])
          fillTriangle(
            raster,
            grid,
            corner,
            corner + side,
            corner + line + 1,
            1 + 2 * fineness[cell],
          );
    traceCell(raster.edges, grid, parts);
  }
  return raster;
}

/** Curved cells of different size are cut into different chords, and a pixel may fall between. */
function closeCracks({ width, planes }) {
  const mesh = planes[0];
  for (let pixel = width; pixel < mesh.length - width; ++pixel) {
    if (mesh[pixel] || pixel % width === 0 || pixel % width === width - 1) continue;
    const step =
      mesh[pixel - 1] && mesh[pixel + 1]
        ? 1
        : mesh[pixel - width] && mesh[pixel + width]
          ? width
          : 0;
    if (step) for (const plane of planes) plane[pixel] = plane[pixel - step];
  }
}

/** Stored pixels mark only the edges to a cell's right and below it. */
function markOutline({ width, planes: [mesh] }) {
  for (let pixel = 0; pixel < mesh.length; ++pixel) {
    const atSide = pixel % width === 0 || pixel % width === width - 1;
    if (
      mesh[pixel] % 2 &&
      (atSide || !mesh[pixel - 1] || !mesh[pixel - width] || !mesh[pixel + width])
    )
      ++mesh[pixel];
  }
}

/** Cells are drawn at the size given; pixels keep their own. */
async function loadRaster(sheet, width, height) {
  const bytes = await unpack(sheet);
  const raster = sheet.degree
    ? rasteriseCells(sheet, bytes, width, height)
    : {
        width: sheet.width,
        height: sheet.height,
        planes: splitPlanes(bytes, 1 + sheet.layers.length, sheet.width * sheet.height),
      };
  closeCracks(raster);
  if (!raster.edges) markOutline(raster);
  return raster;
}
