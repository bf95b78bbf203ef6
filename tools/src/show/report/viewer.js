// Shows an image's expected and actual texels and their difference.

/**
 * @param {string} id
 * @returns {any}
 */
const byId = (id) => document.getElementById(id);

const ZOOMS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64];
const CANVASES = ["first", "second", "third"];

/**
 * @param {HTMLSelectElement} select
 * @param {(string | number)[]} values
 * @param {string | number} chosen
 */
function offer(select, values, chosen) {
  select.replaceChildren(...values.map((value) => new Option(String(value), String(value), false, value === chosen)));
}

class Viewer {
  /**
   * @param {Texel} texel
   * @param {number[]} frame The corner and size of the cut.
   * @param {Uint8Array[]} sides
   * @param {number[]} at The texel to start on.
   */
  constructor(texel, frame, sides, at) {
    [this.left, this.top, this.width, this.height] = frame;
    this.channels = texel.channels;
    this.sides = sides.map((bytes) => decode(texel, bytes));
    this.cursor = [at[0] - this.left, at[1] - this.top];
    this.flipped = false;
    const colors = this.channels.filter(({ letter }) => "RGB".includes(letter));
    const differs = (/** @type {number} */ channel) => this.sides[0][channel].some((value, at) => !Object.is(value, this.sides[1][channel][at]));
    const firstWrong = this.channels.find((_, channel) => differs(channel)) ?? this.channels[0];
    const letters = this.channels.map(({ letter }) => letter);
    offer(byId("channel"), colors.length > 1 ? ["RGB", ...letters] : letters, colors.length > 1 && firstWrong.letter !== "A" ? "RGB" : firstWrong.letter);
    byId("stretch").checked = !["Unorm", "Srgb"].includes(firstWrong.numeric) || firstWrong.letter === "D";
    const room = byId("pictures").clientWidth / 3 - 16;
    offer(byId("zoom"), ZOOMS, ZOOMS.findLast((zoom) => zoom * this.width <= room && zoom * this.height <= 410) ?? ZOOMS[0]);
    this.draw();
    this.point(0, 0);
  }

  /** @returns {number[]} The channels that make red, green and blue; -1 for none. */
  shown() {
    const choice = byId("channel").value;
    return [...(choice === "RGB" ? choice : choice.repeat(3))].map((wanted) => this.channels.findIndex(({ letter }) => letter === wanted));
  }

  /** @returns {number[]} The values shown as black and as white. */
  range() {
    let [low, high] = [Infinity, -Infinity];
    for (const values of this.sides.flatMap((side) => this.shown().map((channel) => side[channel] ?? []))) {
      for (const value of values) if (Number.isFinite(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    return byId("stretch").checked && low < high ? [low, high] : [0, 1];
  }

  draw() {
    const { width, height } = this;
    const [mode, shown, [low, high]] = [byId("mode").value, this.shown(), this.range()];
    const split = mode === "slider" ? width * byId("split").value / 100 : this.flipped && mode === "flip" ? 0 : width;
    const gaps = new Float64Array(width * height).map((_, at) => Math.max(...shown.map((channel) => {
      const [one, other] = this.sides.map((side) => side[channel]?.[at] ?? 0);
      return Object.is(one, other) ? 0 : Math.abs(one - other) || Infinity;
    })));
    const widest = gaps.reduce((most, gap) => (Number.isFinite(gap) ? Math.max(most, gap) : most), 0);
    const color = (/** @type {number} */ side, /** @type {number} */ at) =>
      shown.map((channel) => (channel < 0 ? 0 : 255 * (this.sides[side][channel][at] - low) / (high - low)));
    /** @type {((at: number) => number[])[]} */
    const painters = [
      (at) => color(at % width < split ? 0 : 1, at),
      (at) => color(1, at),
      (at) => (gaps[at] ? [255, 200 * (1 - Math.min(1, gaps[at] / widest || 1)), 0] : Array(3).fill(20 + color(0, at)[1] / 6)),
    ];
    CANVASES.forEach((id, nth) => {
      const image = new ImageData(width, height);
      for (let at = 0; at < width * height; at++) image.data.set([...painters[nth](at), 255], 4 * at);
      Object.assign(byId(id), { width, height }).getContext("2d").putImageData(image, 0, 0);
    });
    byId("second-figure").hidden = mode !== "side";
    byId("flip").hidden = mode !== "flip";
    byId("split").hidden = mode !== "slider";
    byId("first-caption").textContent = mode === "slider" ? "Expected on the left, actual on the right" : split ? "Expected" : "Actual";
    const short = (/** @type {number} */ value) => Number(value.toPrecision(6));
    byId("scale").textContent = `${width}x${height} texels from (${this.left}, ${this.top}). Black is ${short(low)} and white is ${short(high)}. ` +
      `Differences run from yellow to red, which is ${short(widest)}.`;
    this.zoom();
  }

  zoom() {
    for (const id of CANVASES) byId(id).style.width = `${this.width * byId("zoom").value}px`;
    this.reveal();
  }

  /** Scrolls the texel under the cursor into view. */
  reveal() {
    const [holder, zoom] = [byId("first").parentElement, byId("zoom").value];
    holder.scrollTo((this.cursor[0] + 0.5) * zoom - holder.clientWidth / 2, (this.cursor[1] + 0.5) * zoom - holder.clientHeight / 2);
  }

  /**
   * Moves the cursor, and shows the values under it.
   * @param {number} across
   * @param {number} down
   */
  point(across, down) {
    const clamp = (/** @type {number} */ value, /** @type {number} */ size) => Math.max(0, Math.min(size - 1, Math.floor(value)));
    const [x, y] = (this.cursor = [clamp(this.cursor[0] + across, this.width), clamp(this.cursor[1] + down, this.height)]);
    const [expected, actual] = this.sides.map((side) => this.channels.map((channel, nth) => describe(channel, side[nth][y * this.width + x])).join("  "));
    byId("texel").textContent = `texel    (${this.left + x}, ${this.top + y})\nexpected ${expected}\nactual   ${actual}`;
  }
}
