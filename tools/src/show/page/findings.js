// The verdict, and each difference.

const { traces, pool } = DATA;
const PLANE_CHOICES = ["aspect", "mip", "layer"];
const ROW = 16;

/** @type {Viewer | null} */
let viewer = null;

/** @returns {any[]} */
const differences = () => traces[byId("traces").selectedIndex].differences;
/** @returns {any} */
const current = () => differences()[byId("list").selectedIndex];

/**
 * @param {number[]} offsets
 * @param {Uint8Array[]} sides
 */
function showHex(offsets, sides) {
  byId("hex").tBodies[0].replaceChildren(...offsets.map((offset, row) => {
    const cells = sides.map((side) => element("td", ...[...side.subarray(row * ROW, (row + 1) * ROW)].flatMap((byte, nth) => {
      const digits = byte.toString(16).padStart(2, "0");
      return [sides[0][row * ROW + nth] === sides[1][row * ROW + nth] ? digits : element("mark", digits), nth % 4 === 3 ? "  " : " "];
    })));
    const line = element("tr", element("td", `0x${offset.toString(16).padStart(6, "0")}`), ...cells);
    line.classList.toggle("gap", row > 0 && offset !== offsets[row - 1] + ROW);
    return line;
  }));
}

/** @returns {any[]} The differing planes of the present image at the present checkpoint. */
const siblings = () => differences().filter((other) => other.plane && other.checkpoint === current().checkpoint);

async function showDifference() {
  const difference = current();
  const { exhibit, plane } = difference;
  const both = exhibit && await unpack(pool[exhibit.bytes]);
  const sides = both && [both.subarray(0, both.length / 2), both.subarray(both.length / 2)];
  const wrong = exhibit && plane && await unpack(pool[exhibit.wrong]);
  if (difference !== current()) return;
  byId("title").textContent = `${pool[difference.resource]} in frame ${difference.frame}`;
  define("details", difference.details.map((/** @type {number} */ place) => pool[place]));
  byId("no-exhibit").hidden = Boolean(exhibit);
  byId("viewer").hidden = !(exhibit && plane);
  byId("hex").hidden = !exhibit || Boolean(plane);
  viewer = exhibit && plane ? new Viewer(pool[exhibit.texel], exhibit.frame, sides, wrong, plane.at) : null;
  if (viewer) PLANE_CHOICES.forEach((name) => offer(byId(name), [...new Set(siblings().map((other) => other.plane[name]))], plane[name]));
  if (exhibit && !plane) showHex(exhibit.frame, sides);
}

/**
 * Goes to the differing plane that has the newly chosen value, and most of the others.
 * @param {string} changed
 */
function choosePlane(changed) {
  const has = (/** @type {any} */ other, /** @type {string} */ name) => String(other.plane[name]) === byId(name).value;
  const likeness = (/** @type {any} */ other) => PLANE_CHOICES.filter((name) => has(other, name)).length;
  const [best] = siblings().filter((other) => has(other, changed)).sort((one, other) => likeness(other) - likeness(one));
  byId("list").selectedIndex = differences().indexOf(best);
  showDifference();
}

function showTrace() {
  const trace = traces[byId("traces").selectedIndex];
  Object.assign(byId("result"), { textContent: `${trace.result}:`, className: trace.result });
  byId("headline").textContent = trace.headline;
  byId("markdown").value = trace.markdown;
  define("facts", trace.facts);
  byId("differences").hidden = trace.differences.length === 0;
  byId("list-label").textContent = `Differences (${trace.differences.length})`;
  byId("list").replaceChildren(...differences().map(({ resource, frame, plane, blame }, nth) => {
    const place = plane ? `, ${plane.aspect} ${plane.mip}/${plane.layer}` : "";
    return new Option(`${pool[resource]}${place}, frame ${frame}: ${blame}`, String(nth), false, nth === 0);
  }));
  if (trace.differences.length) showDifference();
}

function flip() {
  if (!viewer) return;
  viewer.flipped = byId("mode").value !== "flip" || !viewer.flipped;
  byId("mode").value = "flip";
  viewer.draw();
}

byId("traces").append(...traces.map((/** @type {any} */ trace) => new Option(`${trace.name}: ${trace.result}`)));
byId("traces").selectedIndex = Math.max(0, traces.findIndex((/** @type {any} */ trace) => !["match", "unchecked"].includes(trace.result)));
byId("trace-choice").hidden = traces.length < 2;
byId("traces").onchange = showTrace;
byId("list").onchange = showDifference;
byId("flip").onclick = flip;
byId("zoom").onchange = () => viewer?.zoom();
for (const id of ["mode", "split", "channel", "stretch", "noise"]) byId(id).oninput = () => viewer?.draw();
for (const name of PLANE_CHOICES) byId(name).onchange = () => choosePlane(name);
byId("copy").onclick = () => {
  byId("markdown").select();
  navigator.clipboard?.writeText(byId("markdown").value).then(() => (byId("copy").textContent = "Copied"), () => {});
};

for (const canvas of CANVASES.map(byId)) {
  const holder = canvas.closest(".scroll");
  canvas.onpointermove = (/** @type {PointerEvent} */ event) => {
    const [x, y] = texelUnder(event, canvas);
    viewer?.point(x - viewer.cursor[0], y - viewer.cursor[1]);
  };
  canvas.onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    viewer?.point(...ARROWS[event.key]);
    viewer?.reveal();
  };
  holder.onscroll = () => CANVASES.forEach((id) => byId(id).closest(".scroll").scrollTo(holder.scrollLeft, holder.scrollTop));
}

/** @type {Record<string, () => void>} */
const FINDINGS_KEYS = {
  j: () => stepChoice("list", 1), k: () => stepChoice("list", -1), f: flip,
  "+": () => stepChoice("zoom", 1), "=": () => stepChoice("zoom", 1), "-": () => stepChoice("zoom", -1),
};
