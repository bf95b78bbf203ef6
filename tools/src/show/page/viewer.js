// Shows an image's expected and actual texels and their difference.

const CANVASES = ["first", "second", "third"];
const WRONG = [255, 40, 90];
const NOISE = [240, 200, 60];

class Viewer {
  /**
   * @param {Texel} texel
   * @param {number[]} frame The corner and size of the cut.
   * @param {Uint8Array[]} sides
   * @param {Uint8Array} wrong Which texels the verdict is about.
   * @param {number[]} at The texel to start on.
   */
  constructor(texel, frame, sides, wrong, at) {
    [this.left, this.top, this.width, this.height] = frame;
    this.channels = texel.channels;
    this.sides = sides.map((bytes) => decode(texel, bytes));
    this.wrong = wrong;
    this.cursor = [at[0] - this.left, at[1] - this.top];
    this.flipped = false;
    const differs = (/** @type {number} */ channel) => this.sides[0][channel].some((value, at) => wrong[at] && !Object.is(value, this.sides[1][channel][at]));
    const firstWrong = this.channels.find((_, channel) => differs(channel)) ?? this.channels[0];
    const choices = channelChoices(this.channels);
    offer(byId("channel"), choices, choices[0] === "RGB" && firstWrong.letter !== "A" ? "RGB" : firstWrong.letter);
    byId("stretch").checked = wantsStretch(firstWrong);
    byId("zoom").replaceChildren();
    this.draw();
    this.point(0, 0);
  }

  draw() {
    const { width, height, sides } = this;
    const [mode, shown] = [byId("mode").value, shownChannels(this.channels, byId("channel").value)];
    const range = valueRange(sides.flatMap((side) => shown.map((channel) => side[channel] ?? [])), byId("stretch").checked);
    const [expected, actual] = sides.map((side) => colorsOf(side, shown, range));
    const split = mode === "slider" ? width * byId("split").value / 100 : this.flipped && mode === "flip" ? 0 : width;
    const showsNoise = byId("noise").checked;
    const isNoise = (/** @type {number} */ at) => showsNoise && sides[0].some((values, channel) => !Object.is(values[at], sides[1][channel][at]));
    paint(byId("first"), width, height, (at) => (at % width < split ? expected : actual)(at));
    paint(byId("second"), width, height, actual);
    paint(byId("third"), width, height, (at) => (this.wrong[at] ? WRONG : isNoise(at) ? NOISE : dimmed(expected(at))));
    ringSmallPatches(byId("third"), this.wrong);
    byId("second-figure").hidden = mode !== "side";
    byId("flip").hidden = mode !== "flip";
    byId("split").hidden = mode !== "slider";
    byId("first-caption").textContent = mode === "slider" ? "Expected on the left, actual on the right" : split ? "Expected" : "Actual";
    const [low, high] = range.map((value) => Number(value.toPrecision(6)));
    byId("scale").textContent = `${width}x${height} texels from (${this.left}, ${this.top}). Black is ${low} and white is ${high}. ` +
      `What is wrong is red${showsNoise ? ", and tolerated noise is yellow" : ""}; small patches have a ring.`;
    this.fit();
  }

  fit() {
    offerZooms(byId("zoom"), byId("first"));
    this.zoom();
  }

  zoom() {
    for (const id of CANVASES) byId(id).style.width = `${this.width * byId("zoom").value}px`;
    this.reveal();
  }

  /** Scrolls the texel under the cursor into view. */
  reveal() {
    const [holder, zoom] = [byId("first").closest(".scroll"), byId("zoom").value];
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
