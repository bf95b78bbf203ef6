// The frame browser: one step's targets, and the history of one texel.

/** A buffer is shown by so many rows, from just before its first change. */
const ROWS_SHOWN = 64;

/** @type {{step: number, place: number | undefined, cursor: number[] | null, drawings: number, buttons: HTMLButtonElement[], timelines: Timeline[]}} */
const browser = { step: 0, place: undefined, cursor: null, drawings: 0, buttons: [], timelines: [] };

/** @param {number} nth */
function chooseStep(nth) {
  const [step, button] = [FRAME.steps[nth], browser.buttons[nth]];
  browser.buttons[browser.step].removeAttribute("aria-current");
  browser.step = nth;
  button.setAttribute("aria-current", "true");
  for (let group = button.closest("details"); group; group = group.parentElement.closest("details")) group.open = true;
  const [own, tree] = [button, byId("tree")].map((one) => one.getBoundingClientRect());
  if (own.top < tree.top || own.bottom > tree.bottom) byId("tree").scrollBy(0, own.top - tree.top - tree.height / 2);
  const role = FRAME.suspects.includes(step.index) ? [element("mark", FRAME.isCulprit ? "the culprit" : "a suspect")] : [];
  byId("step-title").replaceChildren(`Call ${step.index}, ${step.call} `, ...role);
  history.replaceState(null, "", `#${step.index}`);
  showParticulars(step);
  const shown = pooled(step.shown);
  const isChanged = (/** @type {number} */ place) => FRAME.places[place].changes.some((/** @type {Change} */ change) => change.step === nth);
  choosePlace(shown.includes(browser.place) ? browser.place : shown.find(isChanged) ?? shown[0]);
}

/** @param {number | undefined} number */
function choosePlace(number) {
  const place = FRAME.places[number];
  if (number !== browser.place && place?.texel) {
    offer(byId("target-channel"), channelChoices(place.texel.channels), channelChoices(place.texel.channels)[0]);
    byId("target-stretch").checked = wantsStretch(place.texel.channels[0]) && channelChoices(place.texel.channels)[0] !== "RGB";
  }
  const old = FRAME.places[browser.place];
  if (old?.width !== place?.width || old?.height !== place?.height) browser.cursor = null;
  browser.place = number;
  byId("targets").replaceChildren(...pooled(FRAME.steps[browser.step].shown).map((/** @type {number} */ own) => {
    const button = Object.assign(element("button", FRAME.places[own].name), { type: "button", onclick: () => choosePlace(own) });
    button.setAttribute("aria-selected", String(own === number));
    return button;
  }));
  drawTarget();
}

async function drawTarget() {
  const [drawing, place, step] = [++browser.drawings, FRAME.places[browser.place], FRAME.steps[browser.step]];
  const contents = place && await browser.timelines[browser.place].at(browser.step);
  if (drawing !== browser.drawings) return;
  byId("target-picture").hidden = !place?.texel;
  byId("target-words").hidden = !place || Boolean(place.texel);
  byId("history").hidden = !place;
  const noun = place?.texel ? "texel" : "word";
  const what = place?.texel ? `${place.width}x${place.height} ${place.format}` : `${place?.size} bytes from byte ${place?.offset}`;
  const change = step.stored ? `This call changed ${contents?.count} ${noun}${contents?.count === 1 ? "" : "s"}.` : "The page does not hold this step; `vkrepro replay --at` writes it.";
  byId("target-note").textContent = place ? `${what}. ${change}` : "It writes nothing that can be shown.";
  if (place?.texel) drawPicture(place, contents);
  else if (place) drawWords(place, contents);
  if (place) await showHistory(drawing);
  if (drawing === browser.drawings) byId("frame").dataset.shown = step.index;
}

/**
 * @param {any} place
 * @param {{bytes: Uint8Array, changed: Uint8Array}} contents
 */
function drawPicture({ texel, width, height }, { bytes, changed }) {
  const [values, shown] = [decode(texel, bytes), shownChannels(texel.channels, byId("target-channel").value)];
  const color = colorsOf(values, shown, valueRange(shown.map((channel) => values[channel] ?? []), byId("target-stretch").checked));
  const isolates = byId("isolate").checked;
  const tinted = (/** @type {number} */ at) => color(at).map((value, channel) => 0.6 * Math.min(255, value) + 0.4 * WRONG[channel]);
  paint(byId("target"), width, height, isolates ? (at) => (changed[at] ? tinted(at) : dimmed(color(at))) : color);
  ringSmallPatches(byId("target"), isolates ? changed : null);
  fitTarget();
}

/**
 * @param {any} place
 * @param {{bytes: Uint8Array, changed: Uint8Array}} contents
 */
function drawWords({ offset, size }, { bytes, changed }) {
  const row = Math.max(0, (browser.cursor?.[1] ?? Math.floor(changed.indexOf(1) / 4)) - 2);
  byId("target-words").replaceChildren(wordTable(bytes.subarray(16 * row, Math.min(size, 16 * (row + ROWS_SHOWN))), offset + 16 * row, (word, cell) => {
    cell.classList.toggle("changed", Boolean(changed[4 * row + word]));
    cell.onclick = () => pointAt(word % 4, row + Math.floor(word / 4));
  }));
}

function fitTarget() {
  offerZooms(byId("target-zoom"), byId("target"));
  byId("target").style.width = `${byId("target").width * byId("target-zoom").value}px`;
}

/**
 * @param {number} x
 * @param {number} y
 */
function pointAt(x, y) {
  const { width, height } = FRAME.places[browser.place];
  browser.cursor = [Math.max(0, Math.min(width - 1, x)), Math.max(0, Math.min(height - 1, y))];
  showHistory(browser.drawings);
}

/** @param {number} drawing */
async function showHistory(drawing) {
  const [place, { cursor }] = [FRAME.places[browser.place], browser];
  const events = cursor ? await browser.timelines[browser.place].history(cursor[0], cursor[1]) : [];
  if (drawing !== browser.drawings || cursor !== browser.cursor) return;
  byId("target").parentElement.querySelector(".cursor")?.remove();
  if (cursor && place.texel) byId("target").after(markAround("cursor", byId("target"), [...cursor, 1, 1]));
  const where = cursor && (place.texel ? `texel (${cursor.join(", ")})` : `the word at byte ${place.offset + 16 * cursor[1] + 4 * cursor[0]}`);
  byId("history-title").textContent = cursor ? `History of ${where}` : `Click a ${place.texel ? "texel" : "word"} for its history`;
  byId("events").replaceChildren(...events.map(({ change: { step, since }, before, after }) => {
    const { index, call } = FRAME.steps[step];
    const title = since === null ? `Before call ${index}` : since < step ? `Calls ${FRAME.steps[since].index} to ${index}` : `${index} ${call}`;
    const line = element("li", Object.assign(element("button", title), { type: "button", onclick: () => chooseStep(step) }));
    if (since !== null) line.append(element("code.before", describeElement(place.texel, before)));
    line.append(element("code", describeElement(place.texel, after)));
    line.classList.toggle("later", step > browser.step);
    if (since !== null) line.dataset.index = index;
    return line;
  }), ...(cursor && !events.length ? [element("li", "It is zero or undefined throughout the frame.")] : []));
}

/** @param {number} by */
function moveStep(by) {
  let nth = browser.step + by;
  while (browser.buttons[nth]?.hidden) nth += by;
  if (browser.buttons[nth]) chooseStep(nth);
}

function search() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  FRAME.steps.forEach((/** @type {any} */ step, /** @type {number} */ nth) => {
    step.searched ??= searchText(step);
    browser.buttons[nth].hidden = !words.every((/** @type {string} */ word) => step.searched.includes(word));
  });
  for (const group of byId("tree").querySelectorAll("details")) group.hidden = !group.querySelector("button:not([hidden])");
}

function nextTarget() {
  const shown = pooled(FRAME.steps[browser.step].shown);
  choosePlace(shown[(shown.indexOf(browser.place) + 1) % shown.length]);
}

/** @type {Record<string, () => void>} */
const FRAME_KEYS = {
  j: () => moveStep(1), k: () => moveStep(-1), ArrowDown: () => moveStep(1), ArrowUp: () => moveStep(-1),
  t: nextTarget, c: () => byId("isolate").click(), "/": () => byId("search").focus(),
  "+": () => stepChoice("target-zoom", 1), "=": () => stepChoice("target-zoom", 1), "-": () => stepChoice("target-zoom", -1),
};

function startFrame() {
  byId("frame-tab").textContent = `Frame ${FRAME.number}`;
  if (!FRAME.steps.length) return byId("frame").replaceChildren(element("p", "This frame submits no work."));
  browser.buttons = buildTree(chooseStep);
  browser.timelines = FRAME.places.map((/** @type {any} */ place) => new Timeline(place));
  for (const id of ["target-channel", "target-stretch", "isolate"]) byId(id).oninput = drawTarget;
  byId("target-zoom").onchange = fitTarget;
  byId("previous").onclick = () => moveStep(-1);
  byId("next").onclick = () => moveStep(1);
  byId("search").oninput = search;
  byId("search").onkeydown = (/** @type {KeyboardEvent} */ event) => {
    const first = browser.buttons.findIndex((button) => !button.hidden);
    if (event.key === "Enter" && first >= 0) chooseStep(first);
    if (["Enter", "Escape"].includes(event.key)) byId("search").blur();
  };
  byId("target").onclick = (/** @type {MouseEvent} */ event) => pointAt(...texelUnder(event, byId("target")));
  byId("target").onkeydown = (/** @type {KeyboardEvent} */ event) => {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    pointAt(...ARROWS[event.key].map((by, axis) => (browser.cursor?.[axis] ?? 0) + by));
  };
  const stepOf = (/** @type {number} */ index) => FRAME.steps.findIndex((/** @type {any} */ step) => step.index === index);
  const [linked, suspect] = [stepOf(Number.parseInt(location.hash.slice(1))), FRAME.suspects.map(stepOf).find((/** @type {number} */ nth) => nth >= 0)];
  const lastPicture = FRAME.steps.findLastIndex((/** @type {any} */ step) => FRAME.places[pooled(step.shown)[0]]?.texel);
  chooseStep(linked >= 0 ? linked : suspect ?? (lastPicture >= 0 ? lastPicture : FRAME.steps.length - 1));
  if (pooled(FRAME.steps[browser.step].shown).includes(FRAME.wrongPlace)) choosePlace(FRAME.wrongPlace);
}
