// @ts-check
// Decodes packed bytes and texels.
"use strict";

/** @typedef {{letter: string, shift: number, bits: number, numeric: string}} Channel */
/** @typedef {{bytes: number, shared: boolean, channels: Channel[]}} Texel */

/**
 * @param {string} text
 * @returns {Uint8Array}
 */
const fromBase64 = (text) => Uint8Array.from(atob(text), (character) => character.charCodeAt(0));

/**
 * @param {string} text
 * @returns {Promise<Uint8Array>}
 */
async function unpack(text) {
  const stream = new Blob([fromBase64(text)]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/**
 * @param {Channel} channel
 * @param {DataView} view
 * @param {number} start Where the texel is.
 * @param {boolean} shared
 * @returns {number}
 */
function channelValue({ shift, bits, numeric }, view, start, shared) {
  const at = start + (shift >> 3);
  if (numeric === "Sfloat" && bits >= 32) return bits === 32 ? view.getFloat32(at, true) : view.getFloat64(at, true);
  if (bits === 64) return Number(numeric === "Sint" ? view.getBigInt64(at, true) : view.getBigUint64(at, true));
  let word = 0;
  for (let byte = ((shift & 7) + bits + 7 >> 3) - 1; byte >= 0; byte--) word = word * 256 + view.getUint8(at + byte);
  const codes = 2 ** bits;
  const code = Math.floor(word / 2 ** (shift & 7)) % codes;
  const signed = code >= codes / 2 ? code - codes : code;
  if (shared) return code * 2 ** ((view.getUint8(start + 3) >> 3) - 24);
  switch (numeric) {
    case "Unorm": case "Srgb": return code / (codes - 1);
    case "Snorm": return Math.max(-1, signed / (codes / 2 - 1));
    case "Uint": case "Uscaled": return code;
    case "Sint": case "Sscaled": return signed;
  }
  const half = bits === 16 ? code : code << (15 - bits);
  const exponent = (half >> 10) & 31;
  const mantissa = half & 1023;
  const size = exponent === 31 ? (mantissa ? NaN : Infinity) : (exponent ? 1024 + mantissa : 2 * mantissa) * 2 ** (exponent - 25);
  return half >> 15 ? -size : size;
}

/**
 * One array of values for each channel.
 * @param {Texel} texel
 * @param {Uint8Array} bytes
 * @returns {Float64Array[]}
 */
function decode(texel, bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return texel.channels.map((channel) =>
    new Float64Array(bytes.length / texel.bytes).map((_, at) => channelValue(channel, view, at * texel.bytes, texel.shared)));
}

/**
 * @param {Channel} channel
 * @param {number} value
 * @returns {string}
 */
function describe({ letter, bits, numeric }, value) {
  if (numeric === "Unorm" || numeric === "Srgb") return `${letter}=${value.toFixed(bits > 12 ? 7 : 3)} (${Math.round(value * (2 ** bits - 1))})`;
  return `${letter}=${Number.isInteger(value) ? value : Number(value.toPrecision(7))}`;
}

/**
 * @param {Texel | null} texel With none, the bytes are a word of a buffer.
 * @param {Uint8Array} bytes
 * @returns {string}
 */
function describeElement(texel, bytes) {
  if (texel) return decode(texel, bytes).map((values, nth) => describe(texel.channels[nth], values[0])).join(" ");
  const word = new DataView(Uint8Array.from([0, 1, 2, 3], (at) => bytes[at] ?? 0).buffer);
  const float = word.getFloat32(0, true);
  const isOrdinary = Math.abs(float) > 1e-12 && Math.abs(float) < 1e12;
  return `0x${word.getUint32(0, true).toString(16).padStart(8, "0")} ${isOrdinary ? float.toPrecision(6) : word.getInt32(0, true)}`;
}
