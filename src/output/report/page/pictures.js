// The fields and meshes as pictures, with a slider for the time.

const tallestPicture = 440;

/** A colour for each byte of the subject's plane, as the canvas holds it. */
function palette(subject, sheet, scale, raster) {
  const colours = new Uint8ClampedArray(4 * 256);
  for (let byte = 0; byte < 256; ++byte) {
    const value = subject.value(sheet, byte);
    let shade = 1;
    if (subject.plane === 0 && byte % 2 === 0) {
      // Edges fade as cells near the size of a pixel, where they would only make patterns.
      const pixels = Math.hypot(raster.width, raster.height) * 2 ** (value / 4);
      shade = 1 - 0.45 * clamp((pixels - 3) / 7, 0, 1);
    }
    colours.set([...colourOf(scale, value).map((channel) => shade * channel), 255], 4 * byte);
  }
  return new Uint32Array(colours.buffer);
}

function paint(canvas, raster, plane, colours) {
  const image = new ImageData(raster.width, raster.height);
  const pixels = new Uint32Array(image.data.buffer);
  const [mesh, bytes] = [raster.planes[0], raster.planes[plane]];
  for (let pixel = 0; pixel < pixels.length; ++pixel)
    if (mesh[pixel]) pixels[pixel] = colours[bytes[pixel]];
  const source = html("canvas", { width: raster.width, height: raster.height });
  source.getContext("2d").putImageData(image, 0, 0);

  // Scaled here rather than by the layout, whose cheaper filter makes patterns in fine meshes.
  [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map(
    (size) => size * devicePixelRatio,
  );
  const context = canvas.getContext("2d");
  context.scale(canvas.width / raster.width, canvas.height / raster.height);
  context.imageSmoothingQuality = "high";
  context.drawImage(source, 0, 0);
  if (plane > 0 || !raster.edges) return;
  context.strokeStyle = "#16304d";
  context.lineWidth = (0.4 * raster.width) / canvas.clientWidth;
  context.stroke(raster.edges);
}

/** What is known of a picture's error at a time. `bounds` come from fieldBounds(). */
function accuracyOf(subject, time, bounds) {
  if (subject.plane === 0) return "";
  const covering = bounds.filter(({ goal }) => subject.shows(goal.quantity));
  const now = covering.filter((bound) => bound.time === null || time > bound.time * (1 - 1e-7));
  const describe = ({ goal }) =>
    `L² error at most ${formatBound(goal.error_bound)}${spanOf(goal)}, ` +
    `by the goal${goal.name && ` ${goal.name}`}.`;
  if (now.length) return now.map(describe).join(" ");
  return covering.length ? "No error bar before the end time." : "No error bar.";
}

/** One picture with its colour bar. */
function picturePanel(subject, { axes, aspect }, bounds) {
  const canvas = html("canvas", {
    id: `${subject.part}-${subject.name}`,
    role: "img",
    "aria-label": subject.title,
    style: `width: min(100%, ${tallestPicture * aspect}px); aspect-ratio: ${aspect}`,
  });
  const [note, accuracy, bar, ticks] = [
    "note",
    "accuracy note",
    "colour-bar",
    "colour-ticks note",
  ].map((name) => html("p", { class: name }));
  let shown;
  addTooltip(canvas, (left, top) => {
    if (!shown) return "";
    const {
      raster: { width, height, planes },
      sheet,
      scale,
    } = shown;
    const shares = [left / canvas.clientWidth, top / canvas.clientHeight];
    const pixel = Math.floor(shares[1] * height) * width + Math.floor(shares[0] * width);
    const place = [shares[0], 1 - shares[1]].map(
      (share, d) => `${axes[d].name} = ${coordinate(axes[d], share)}`,
    );
    return (
      planes[0][pixel] &&
      `${subject.quantity ?? subject.title} ≈ ${subject.label(
        subject.value(sheet, planes[subject.plane][pixel]),
        scale,
      )}\n${place.join(", ")}`
    );
  });
  return {
    canvas,
    part: subject.part,
    card: html(
      "figure",
      { class: "card picture" },
      html("figcaption", {}, html("h3", {}, subject.title), note, accuracy),
      canvas,
      bar,
      ticks,
    ),
    show(time, sheet, raster, sheetsForScale) {
      const scale = subject.scale(sheetsForScale, raster);
      shown = { sheet, raster, scale };
      paint(canvas, raster, subject.plane, palette(subject, sheet, scale, raster));
      note.textContent = subject.note(sheet);
      accuracy.textContent = accuracyOf(subject, time, bounds);
      bar.style.background =
        scale.high > scale.low ? cssGradient(scale.map) : `rgb(${colourOf(scale, 0)})`;
      ticks.replaceChildren(
        ...[scale.low, (scale.low + scale.high) / 2, scale.high].map((value) =>
          html("span", {}, subject.label(value, scale)),
        ),
      );
    },
  };
}

/** With the digits that a picture resolves. */
function coordinate({ lower, extent }, share) {
  const step = 10 ** (exponentOf(extent) - 2);
  return formatNumber(Math.round((lower + share * extent) / step) * step, 12);
}

function describeView({ axes, aspect }) {
  const range = (axis) => `${axis.name} from ${coordinate(axis, 0)} to ${coordinate(axis, 1)}`;
  const stretch = axes[0].extent / axes[1].extent / aspect;
  const times = formatNumber(Math.max(stretch, 1 / stretch), 2);
  return [
    axes[2] && `A slice at ${axes[2].name} = ${coordinate(axes[2], 0.5)}.`,
    `To the right, ${range(axes[0])}; upwards, ${range(axes[1])}.`,
    Math.abs(Math.log(stretch)) > 0.01 &&
      `${axes[stretch > 1 ? 1 : 0].name} is stretched ${times} times.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function playButton(slider, draw) {
  const button = html("button", { type: "button" }, "Play");
  let player = null;
  button.addEventListener("click", async () => {
    const own = (player = player ? null : Symbol());
    button.textContent = own ? "Pause" : "Play";
    while (own && player === own) {
      slider.value = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
      await Promise.all([draw(), new Promise((resolve) => setTimeout(resolve, 160))]);
    }
  });
  return button;
}

/** Rows of about equal length. Two columns are filled downwards, which gives each problem one. */
function arrange(gallery, count, width, aspect) {
  const narrowest = aspect > 4 ? 900 : aspect > 1.5 ? 440 : 280;
  const rows = Math.ceil(count / Math.max(1, Math.floor(width / narrowest)));
  const columns = Math.ceil(count / rows);
  gallery.style.gridTemplate = `repeat(${rows}, auto) / repeat(${columns}, minmax(0, 1fr))`;
  gallery.style.gridAutoFlow = columns === 2 ? "column" : "row";
}

function picturesSection(pictures, isSteady, bounds) {
  const { frames, view } = pictures;
  const panels = pictureSubjects(pictures).map((subject) => picturePanel(subject, view, bounds));
  const slider = html("input", {
    id: "time",
    type: "range",
    min: 0,
    max: frames.length - 1,
    value: frames.length >> 1,
    "aria-label": "Time",
  });
  const time = html("output", { for: "time" });
  const oneScale = html("input", { id: "one-scale", type: "checkbox" });
  const caption = html(
    "p",
    { class: "note" },
    describeView(view),
    bounds.length > 0 && " An L² bound has its goal's Weight, and is no bound at a single point.",
  );
  const cards = html(
    "div",
    { class: "gallery" },
    panels.map((panel) => panel.card),
  );

  let latest = 0;
  async function draw() {
    const request = ++latest;
    const frame = frames[slider.valueAsNumber];
    time.textContent = `t = ${formatNumber(frame.time, 5)}`;
    const width = Math.max(
      1,
      Math.round(panels[0].canvas.clientWidth * clamp(devicePixelRatio, 1.5, 2)),
    );
    try {
      for (const part of new Set(panels.map((panel) => panel.part))) {
        const raster = await loadRaster(frame[part], width, Math.ceil(width / view.aspect));
        if (request !== latest) return;
        const sheets = (oneScale.checked ? frames : [frame]).map((one) => one[part]);
        for (const panel of panels)
          if (panel.part === part) panel.show(frame.time, frame[part], raster, sheets);
      }
      cards.dataset.time = frame.time;
    } catch (error) {
      caption.textContent = `The pictures are damaged, or the browser is too old (${error}).`;
    }
  }
  for (const input of [slider, oneScale]) input.addEventListener("input", draw);
  onWidth(cards, (width) => {
    arrange(cards, panels.length, width, view.aspect);
    draw();
  });

  return html(
    "section",
    { id: "pictures" },
    html("h2", {}, "Fields and meshes"),
    caption,
    !isSteady &&
      html(
        "div",
        { class: "card controls" },
        playButton(slider, draw),
        slider,
        time,
        html("label", { class: "note" }, oneScale, " One colour scale for all times"),
      ),
    cards,
  );
}
