// An image or a buffer at any step of the frame, from what each step changed.

/** @typedef {{step: number, since: number | null, bounds: number[], count: number, bytes: string}} Change */

class Timeline {
  /** @param {any} place */
  constructor(place) {
    this.place = place;
    this.size = place.texel?.bytes ?? 4;
    /** The contents after so many changes, from where going on is quick. */
    this.last = { applied: 0, bytes: new Uint8Array(place.width * place.height * this.size) };
  }

  /**
   * Which elements of its bounds a change is to, and their bytes.
   * @param {Change} change
   * @returns {Promise<{mask: Uint8Array, values: Uint8Array}>}
   */
  async open({ bounds, count, bytes }) {
    const all = await unpack(bytes);
    const [mask, values] = [all.subarray(0, bounds[2] * bounds[3]), new Uint8Array(count * this.size)];
    for (let place = 0, from = mask.length; place < this.size; place++) {
      for (let nth = 0, sum = 0; nth < count; nth++) values[nth * this.size + place] = sum = (sum + all[from++]) & 255;
    }
    return { mask, values };
  }

  /**
   * The contents after a step, and which elements that step changed.
   * @param {number} step
   * @returns {Promise<{bytes: Uint8Array, changed: Uint8Array, count: number}>}
   */
  async at(step) {
    const { changes, width, height } = this.place;
    const wanted = changes.filter((/** @type {Change} */ change) => change.step <= step);
    const earlier = wanted.filter((/** @type {Change} */ change) => change.step < step).length;
    const start = this.last.applied <= earlier ? this.last : { applied: 0, bytes: new Uint8Array(this.last.bytes.length) };
    const [bytes, changed] = [start.bytes.slice(), new Uint8Array(width * height)];
    let count = 0;
    for (const change of wanted.slice(start.applied)) {
      const [{ mask, values }, [left, top, across]] = [await this.open(change), change.bounds];
      const isOwn = change.step === step && change.since !== null;
      for (let at = 0, from = 0; at < mask.length; at++) {
        if (!mask[at]) continue;
        const to = (top + Math.floor(at / across)) * width + left + at % across;
        for (let place = 0; place < this.size; place++) bytes[to * this.size + place] = values[from++];
        if (isOwn) changed[to] = 1;
      }
      count += isOwn ? change.count : 0;
    }
    this.last = { applied: wanted.length, bytes };
    return { bytes, changed, count };
  }

  /**
   * Each change to one element, with its bytes before and after.
   * @param {number} x
   * @param {number} y
   * @returns {Promise<{change: Change, before: Uint8Array, after: Uint8Array}[]>}
   */
  async history(x, y) {
    const events = [];
    for (const change of this.place.changes) {
      const [left, top, across, down] = change.bounds;
      if (x < left || y < top || x >= left + across || y >= top + down) continue;
      const [{ mask, values }, at] = [await this.open(change), (y - top) * across + x - left];
      if (!mask[at]) continue;
      const nth = mask.subarray(0, at).reduce((sum, isSet) => sum + isSet, 0);
      events.push({ change, before: events.at(-1)?.after ?? new Uint8Array(this.size), after: values.slice(nth * this.size, (nth + 1) * this.size) });
    }
    return events;
  }
}
