// Bytes as text in the page: five letters for four bytes, where base64 takes a fifteenth more.
// The letters are the 86 from "(" on, less "<". The first says how many bytes of padding there are.
const [FIRST, SKIPPED, BASE] = [40, 60, 85];

/** @param {number} digit */
const letter = (digit) => digit + FIRST + (digit + FIRST >= SKIPPED ? 1 : 0);

/** @param {Uint8Array} bytes */
export function pack(bytes) {
  const padded = new Uint8Array(Math.ceil(bytes.length / 4) * 4);
  padded.set(bytes);
  const [words, letters] = [new DataView(padded.buffer), new Uint8Array(1 + (padded.length / 4) * 5)];
  letters[0] = letter(padded.length - bytes.length);
  for (let word = 0; word < padded.length / 4; word++) {
    for (let rest = words.getUint32(4 * word), place = 5; place > 0; place--, rest = Math.floor(rest / BASE)) {
      letters[5 * word + place] = letter(rest % BASE);
    }
  }
  return new TextDecoder().decode(letters);
}

/** @param {string} text */
export function unpack(text) {
  /** @param {number} at */
  const digit = (at) => text.charCodeAt(at) - FIRST - (text.charCodeAt(at) > SKIPPED ? 1 : 0);
  const words = new DataView(new ArrayBuffer(((text.length - 1) / 5) * 4));
  for (let word = 0; word < words.byteLength / 4; word++) {
    let value = 0;
    for (let place = 1; place <= 5; place++) value = value * BASE + digit(5 * word + place);
    words.setUint32(4 * word, value);
  }
  return new Uint8Array(words.buffer, 0, words.byteLength - digit(0));
}

/**
 * A text that was gzipped and packed.
 * @param {string} packed
 */
export const unpackText = (packed) =>
  new Response(new Blob([unpack(packed)]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
