// The frame's steps as a tree, and what is known of one.

const FRAME = DATA.frame;

/**
 * @param {number} place
 * @returns {any}
 */
const pooled = (place) => FRAME.pool[place];

/**
 * @param {(step: number) => void} choose
 * @returns {HTMLButtonElement[]} A button for each step.
 */
function buildTree(choose) {
  /** @type {{key: string, holder: HTMLElement}[]} */
  let open = [];
  const counts = FRAME.steps.map(() => 0);
  for (const { step, since, count } of FRAME.places.flatMap((/** @type {any} */ place) => place.changes)) {
    if (since !== null) counts[step] = Math.max(counts[step], count);
  }
  return FRAME.steps.map((/** @type {any} */ step, /** @type {number} */ nth) => {
    const path = pooled(step.path);
    const kept = open.findIndex(({ key }, depth) => path[depth]?.[0] !== key);
    open = kept < 0 ? open : open.slice(0, kept);
    for (const [key, title] of path.slice(open.length)) {
      const holder = Object.assign(element("details", element("summary", title)), { open: true });
      (open.at(-1)?.holder ?? byId("tree")).append(holder);
      open.push({ key, holder });
    }
    const button = element("button", element("span", String(step.index)), step.call.replace(/^vkCmd/, ""), element("small", counts[nth] ? String(counts[nth]) : ""));
    Object.assign(button, { type: "button", tabIndex: -1, onclick: () => choose(nth) }).dataset.index = step.index;
    button.classList.toggle("suspect", FRAME.suspects.includes(step.index));
    return open.at(-1).holder.appendChild(button);
  });
}

/**
 * @param {any} step
 * @returns {string} All that a search looks in.
 */
const searchText = (step) => [
  step.index, step.call, pooled(step.arguments)?.text,
  ...pooled(step.path).map((/** @type {string[]} */ [, title]) => title),
  ...pooled(step.inputs).map((/** @type {number[]} */ [input]) => pooled(input).name),
  ...pooled(step.shown).map((/** @type {number} */ place) => FRAME.places[place].name),
  ...step.programs.map((/** @type {number} */ id) => FRAME.programs[id]?.name),
].join("\n").toLowerCase();

/**
 * @param {any} call
 * @returns {HTMLElement[]} Its arguments, and its inline data as words.
 */
function callParts(call) {
  const { text, data } = call ?? { text: "" };
  const bytes = data && fromBase64(data.bytes);
  const rest = bytes?.length < data?.size ? [element("p.hint", `The first ${bytes.length} of ${data.size} bytes.`)] : [];
  return [element("pre", text.trim() || "It has no arguments."), ...(bytes ? [wordTable(bytes, data.offset)] : []), ...rest];
}

/**
 * @param {string} title
 * @param {() => Promise<Node[]> | Node[]} contents They are made when it is first opened.
 * @returns {HTMLElement}
 */
function folded(title, contents) {
  const holder = element("details", element("summary", title));
  holder.addEventListener("toggle", async () => holder.append(...await contents()), { once: true });
  return holder;
}

/**
 * @param {number[]} places Of an input, and of its contents.
 * @returns {HTMLElement}
 */
function inputCard(places) {
  const [{ slot, name, what, offset, sampler }, contents] = places.map(pooled);
  const card = element("div.input", element("b", name), element("p.hint", `${slot}: ${what}`));
  if (contents?.png) card.append(Object.assign(new Image(), { src: `data:image/png;base64,${contents.png}`, alt: name }));
  else if (contents) card.append(folded("Contents", () => [wordTable(fromBase64(contents.bytes), offset)]));
  else card.append(element("p.hint", "Its contents are undefined, or not in this page."));
  if (sampler) card.append(folded("Sampler", () => [element("pre", sampler)]));
  card.classList.toggle("buffer", Boolean(contents && !contents.png));
  return card;
}

/** @param {any} step */
function showParticulars(step) {
  const programs = step.programs.map((/** @type {number} */ id) => FRAME.programs[id]).filter(Boolean);
  const shader = (/** @type {[string, number]} */ [stage, place]) =>
    folded(`${stage} shader`, async () => [element("pre", new TextDecoder().decode(await unpack(FRAME.shaders[place])))]);
  const parts = {
    arguments: callParts(pooled(step.arguments)),
    reads: pooled(step.inputs).map(inputCard),
    state: [
      ...programs.map((/** @type {any} */ program) => folded(`Pipeline ${program.name}`, () => [element("pre", program.state)])),
      ...pooled(step.state).map(pooled).filter(Boolean).map((/** @type {any} */ call) => folded(`${call.index} ${call.call}`, () => callParts(call))),
    ],
    shaders: programs.flatMap((/** @type {any} */ program) => program.stages.map(shader)),
  };
  for (const [id, children] of Object.entries(parts)) {
    byId(id).replaceChildren(...children);
    byId(id).parentElement.hidden = children.length === 0;
  }
}
