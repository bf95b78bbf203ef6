// Paints texels on a canvas, fits it to its space, and marks small patches.

const ZOOMS = [0.25, 0.5, 1, 2, 4, 8, 16, 32, 64];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const MOST_RINGS = 24;

/**
 * @param {Channel[]} channels
 * @returns {string[]}
 */
function channelChoices(channels) {
  const letters = channels.map(({ letter }) => letter);
  return letters.filter((letter) => "RGB".includes(letter)).length > 1 ? ["RGB", ...letters] : letters;
}

/**
 * @param {Channel} channel
 * @returns {boolean} Whether 0 to 1 would show little of it.
 */
const wantsStretch = ({ numeric, letter }) => !["Unorm", "Srgb"].includes(numeric) || letter === "D";

/**
 * @param {Channel[]} channels
 * @param {string} choice
 * @returns {number[]} The channels that make red, green and blue; -1 for none.
 */
const shownChannels = (channels, choice) =>
  [...(choice === "RGB" ? choice : choice.repeat(3))].map((wanted) => channels.findIndex(({ letter }) => letter === wanted));

/**
 * @param {Float64Array[]} arrays
 * @param {boolean} stretches
 * @returns {number[]} The values shown as black and as white.
 */
function valueRange(arrays, stretches) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of stretches ? arrays : []) {
    for (const value of values) {
      if (!Number.isFinite(value)) continue;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  return low < high ? [low, high] : [0, 1];
}

/**
 * @param {Float64Array[]} values
 * @param {number[]} shown
 * @param {number[]} range
 * @returns {(at: number) => number[]}
 */
const colorsOf = (values, shown, [low, high]) => (at) =>
  shown.map((channel) => (channel < 0 ? 0 : 255 * (values[channel][at] - low) / (high - low)));

/**
 * @param {number[]} color
 * @returns {number[]}
 */
const dimmed = (color) => Array(3).fill(16 + color.reduce((sum, value) => sum + Math.min(255, value || 0), 0) / 9);

/**
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 * @param {(at: number) => number[]} color
 */
function paint(canvas, width, height, color) {
  const image = new ImageData(width, height);
  image.data.fill(255);
  for (let at = 0; at < width * height; at++) image.data.set(color(at), 4 * at);
  Object.assign(canvas, { width, height }).getContext("2d").putImageData(image, 0, 0);
}

/**
 * The zoom at which a canvas fills the space that it has.
 * @param {HTMLCanvasElement} canvas
 * @returns {number}
 */
function fittingZoom(canvas) {
  const room = canvas.closest(".scroll").getBoundingClientRect().width - 2;
  return Math.max(0.01, Math.min(room / canvas.width, (0.7 * innerHeight - 2) / canvas.height));
}

/**
 * Offers the zooms with the one that fits among them. That stays chosen as the space changes.
 * @param {HTMLSelectElement} select
 * @param {HTMLCanvasElement} canvas
 */
function offerZooms(select, canvas) {
  const [fit, chosen] = [fittingZoom(canvas), select.selectedOptions[0]];
  const kept = chosen && chosen.text !== "fit" ? Number(chosen.value) : fit;
  const all = [...ZOOMS.filter((zoom) => zoom !== fit), fit].sort((one, other) => one - other);
  select.replaceChildren(...all.map((zoom) => new Option(zoom === fit ? "fit" : String(zoom), String(zoom), false, zoom === kept)));
}

/**
 * @param {PointerEvent | MouseEvent} event
 * @param {HTMLCanvasElement} canvas
 * @returns {number[]}
 */
function texelUnder(event, canvas) {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  return [(event.clientX - left) * canvas.width / width, (event.clientY - top) * canvas.height / height].map(Math.floor);
}

/**
 * @param {string} className
 * @param {HTMLCanvasElement} canvas
 * @param {number[]} box The left, top, width and height in texels.
 * @returns {HTMLElement} A mark that lies around them at any zoom.
 */
function markAround(className, canvas, [left, top, width, height]) {
  const mark = element(`i.${className}`);
  const share = (/** @type {number} */ part, /** @type {number} */ whole) => `${100 * part / whole}%`;
  Object.assign(mark.style, {
    left: share(left + width / 2, canvas.width), top: share(top + height / 2, canvas.height),
    width: share(width, canvas.width), height: share(height, canvas.height),
  });
  return mark;
}

/**
 * Puts a ring around each patch that is too small to catch the eye, unless such patches are specks beside a large one.
 * @param {HTMLCanvasElement} canvas
 * @param {Uint8Array | null} mask
 */
function ringSmallPatches(canvas, mask) {
  canvas.parentElement.querySelectorAll(".ring").forEach((ring) => ring.remove());
  const cell = Math.ceil(Math.max(canvas.width, canvas.height) / 32);
  /** @type {Map<number, number[]>} */
  const cells = new Map();
  mask?.forEach((isSet, at) => {
    if (!isSet) return;
    const [x, y] = [at % canvas.width, Math.floor(at / canvas.width)];
    const key = Math.floor(y / cell) * 64 + Math.floor(x / cell);
    cells.set(key, joined(cells.get(key), [x, y, x, y, 1]));
  });
  const patches = [];
  for (const first of cells.keys()) {
    let patch;
    for (const open = [first]; open.length;) {
      const key = open.pop();
      if (!cells.has(key)) continue;
      patch = joined(patch, cells.get(key));
      cells.delete(key);
      open.push(...[-65, -64, -63, -1, 1, 63, 64, 65].map((by) => key + by));
    }
    if (Math.max(patch[2] - patch[0], patch[3] - patch[1]) < 3 * cell && patch[4] < 4 * cell * cell) patches.push(patch);
  }
  const [small, all] = [patches.reduce((sum, patch) => sum + patch[4], 0), mask?.reduce((sum, isSet) => sum + Math.sign(isSet), 0)];
  if (small < all / 10) return;
  for (const [left, top, right, bottom] of patches.sort((one, other) => other[4] - one[4]).slice(0, MOST_RINGS)) {
    canvas.after(markAround("ring", canvas, [left, top, right + 1 - left, bottom + 1 - top]));
  }
}

/**
 * @param {number[] | undefined} one The left, top, right and bottom of some texels, and their count.
 * @param {number[]} other
 * @returns {number[]}
 */
const joined = (one, other) =>
  (one ? [Math.min(one[0], other[0]), Math.min(one[1], other[1]), Math.max(one[2], other[2]), Math.max(one[3], other[3]), one[4] + other[4]] : other);
