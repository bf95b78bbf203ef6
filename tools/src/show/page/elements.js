// Makes the page's elements. Text from a trace only ever becomes text.

/**
 * @param {string} id
 * @returns {any}
 */
const byId = (id) => document.getElementById(id);

const DATA = JSON.parse(byId("data").textContent);

/**
 * @param {string} tag It may have a class after a dot.
 * @param {(string | Node)[]} children
 * @returns {any}
 */
function element(tag, ...children) {
  const [name, className] = tag.split(".");
  const made = Object.assign(document.createElement(name), className && { className });
  made.append(...children);
  return made;
}

/**
 * @param {string} id
 * @param {string[][]} lines
 */
function define(id, lines) {
  byId(id).replaceChildren(...lines.flatMap(([label, text]) => [element("dt", label), element("dd", text)]));
}

/**
 * @param {HTMLSelectElement} select
 * @param {(string | number)[]} values
 * @param {string | number} chosen
 */
function offer(select, values, chosen) {
  select.replaceChildren(...values.map((value) => new Option(String(value), String(value), false, value === chosen)));
}

/**
 * @param {string} id
 * @param {number} by
 */
function stepChoice(id, by) {
  const select = byId(id);
  select.selectedIndex = Math.max(0, Math.min(select.length - 1, select.selectedIndex + by));
  if (select.length) select.dispatchEvent(new Event("change"));
}

/**
 * Rows of four words, each in hex and as a float or an integer.
 * @param {Uint8Array} bytes
 * @param {number} offset
 * @param {(word: number, cell: HTMLElement) => void} [decorate]
 * @returns {HTMLElement}
 */
function wordTable(bytes, offset, decorate) {
  const table = element("table.words");
  for (let row = 0; row < bytes.length; row += 16) {
    const line = table.appendChild(element("tr", element("th", String(offset + row))));
    for (let at = row; at < Math.min(row + 16, bytes.length); at += 4) {
      const [hex, value] = describeElement(null, bytes.subarray(at, at + 4)).split(" ");
      const cell = line.appendChild(element("td", value, element("small", hex)));
      decorate?.(at / 4, cell);
    }
  }
  return table;
}
