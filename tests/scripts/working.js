// What the scripts that work a page share.

const find = (/** @type {string} */ id) => /** @type {any} */ (document.getElementById(id));
const press = (/** @type {Element} */ target, /** @type {string} */ key) =>
  target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, cancelable: true }));
const texel = (/** @type {string} */ id, /** @type {number} */ x, /** @type {number} */ y) =>
  String(find(id).getContext("2d").getImageData(x, y, 1, 1).data);

/**
 * @param {string} what
 * @param {() => unknown} holds
 */
const expect = async (what, holds) => {
  for (let tries = 0; !holds(); tries++) {
    if (tries === 2000) throw new Error(what);
    await new Promise((done) => setTimeout(done, 10));
  }
};

/**
 * @param {number} x
 * @param {number} y
 */
const clickTexel = (x, y) => {
  const [canvas, box] = [find("target"), find("target").getBoundingClientRect()];
  const place = { clientX: box.left + (x + 0.5) * box.width / canvas.width, clientY: box.top + (y + 0.5) * box.height / canvas.height };
  canvas.dispatchEvent(new PointerEvent("click", place));
};

/** @returns {string} The calls in the history that is shown. */
const historyCalls = () => [...document.querySelectorAll("#events [data-index]")].map((line) => line.getAttribute("data-index")).join();

const work = (/** @type {() => Promise<void>} */ steps) =>
  steps().then(() => console.log("outcome: all steps passed"), (error) => console.log(`outcome: ${error}`));
