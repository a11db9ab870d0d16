// One instance of the module, and the objects in it. wasm/lib.rs is the other side.

import { CODES, DuanciError } from "./error.js";

const PAGE = 1 << 16;
/** As in wasm/config.toml. */
const FIRST_MEMORY = 3 << 20;
const MOST_MEMORY = 2 ** 32;
const HEADER = 4;
const SEPARATOR = 0xff;
/** The module reads whole vectors, so this much must follow a text. */
const SLACK = 32;
/** How many plans and rankers stay in the module. An older one is made again if it is used. */
const MOST_TRANSIENT = 16;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** @typedef {Record<string, (...numbers: number[]) => number>} Exports */
/** @typedef {{ number: number, life: number }} Slot An object's number, and the instance in which it holds. */

/**
 * A trap leaves the module's state half changed, and its memory can never shrink. So after any failure but a plain
 * error the instance is dropped, and the next call starts another, in which each `Resource` makes its object again.
 */
export class Runtime {
  /** @type {Exports} */
  exports = {};
  /** The module's memory. A reply is read from here before the next call. */
  numbers = new Uint32Array();
  /** Counts the instances. */
  life = 1;
  /** @type {FinalizationRegistry<Slot>} */
  forgotten = new FinalizationRegistry((slot) => this.release(slot));

  #module;
  #mostPages;
  /** @type {WebAssembly.Memory | undefined} */
  #memory;
  #input = new Uint8Array();
  #address = 0;
  #room = -1;
  /** @type {Slot[]} */
  #transient = [];

  /**
   * @param {WebAssembly.Module} module
   * @param {number} [maxMemory]
   */
  constructor(module, maxMemory = MOST_MEMORY) {
    if (!(maxMemory >= FIRST_MEMORY)) {
      throw new RangeError(`maxMemory must be at least ${FIRST_MEMORY} bytes`);
    }
    this.#module = module;
    this.#mostPages = maxMemory < MOST_MEMORY ? Math.floor(maxMemory / PAGE) : undefined;
  }

  /**
   * Every use of the module is inside this.
   * @template T
   * @param {() => T} work
   */
  run(work) {
    try {
      if (this.#memory === undefined) this.#start();
      return work();
    } catch (error) {
      throw this.#recover(error);
    }
  }

  #start() {
    const memory = new WebAssembly.Memory({ initial: FIRST_MEMORY / PAGE, maximum: this.#mostPages });
    const panicked = (/** @type {number} */ address, /** @type {number} */ length) => {
      const message = decoder.decode(new Uint8Array(memory.buffer, address >>> 0, length));
      throw message.includes("capacity overflow") ? new RangeError(message) : new Error(`a bug in duanci: ${message}`);
    };
    const { exports } = new WebAssembly.Instance(this.#module, { env: { memory, panicked } });
    this.exports = /** @type {Exports} */ (exports);
    this.#memory = memory;
    this.exports.start();
    this.#view();
  }

  /** @param {unknown} error */
  #recover(error) {
    if (error instanceof DuanciError && error.code !== "memory") return error;
    this.life++;
    this.exports = {};
    this.#memory = undefined;
    this.numbers = new Uint32Array();
    this.#input = new Uint8Array();
    this.#room = -1;
    const isMemory = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
    return isMemory ? new DuanciError("memory", "out of memory", { cause: error }) : error;
  }

  /** Growing the memory empties every view of it. */
  #view() {
    const { buffer } = /** @type {WebAssembly.Memory} */ (this.#memory);
    this.numbers = new Uint32Array(buffer);
    if (this.#room >= 0) this.#input = new Uint8Array(buffer, this.#address, this.#room);
  }

  /** @param {number} bytes */
  #reserve(bytes, room = Math.max(bytes + (bytes >>> 2), 1 << 12)) {
    if (bytes >= 2 ** 31 - SLACK) throw new RangeError("the input does not fit in the module");
    room = Math.min(room, 2 ** 31 - SLACK - 1);
    this.#room = -1;
    const first = this.check(this.exports.reserve(room + SLACK));
    this.#address = this.numbers[first];
    this.#room = room;
    this.#view();
  }

  /**
   * Makes a string the next call's input, and gives its length. A lone surrogate is written as U+FFFD, which is one
   * unit too, so offsets stay true.
   * @param {string} text
   */
  write(text) {
    if (3 * text.length > this.#room) this.#reserve(3 * text.length);
    return encoder.encodeInto(text, this.#input).written;
  }

  /** @param {readonly string[]} texts */
  writeAll(texts) {
    const most = texts.reduce((sum, text) => sum + 3 * text.length + 1, 0);
    if (most > this.#room) this.#reserve(most);
    let length = 0;
    for (const text of texts) {
      length += encoder.encodeInto(text, this.#input.subarray(length)).written;
      this.#input[length++] = SEPARATOR;
    }
    return Math.max(length - 1, 0);
  }

  /** @param {Uint8Array} bytes */
  writeBytes(bytes) {
    if (bytes.length > this.#room) this.#reserve(bytes.length);
    this.#input.set(bytes);
    return bytes.length;
  }

  /**
   * Like `writeBytes`, for a call that keeps its input.
   * @param {Uint8Array} bytes
   */
  give(bytes) {
    this.#reserve(bytes.length, bytes.length);
    this.#input.set(bytes);
    this.#room = -1;
    return bytes.length;
  }

  /** @param {readonly number[]} numbers */
  push(numbers) {
    for (const number of numbers) this.exports.push(number);
    if (this.numbers.length === 0) this.#view();
  }

  /**
   * Throws a reply's error, or gives the index of its first number.
   * @param {number} reply
   */
  check(reply) {
    if (this.numbers.length === 0) this.#view();
    const first = (reply >>> 2) + HEADER;
    const status = this.numbers[first - HEADER];
    if (status !== 0) throw new DuanciError(CODES[status - 1], this.#text(first));
    return first;
  }

  /**
   * How many numbers a reply has.
   * @param {number} first
   */
  count(first) {
    return this.numbers[first - 3];
  }

  /** @param {number} first */
  #text(first) {
    return decoder.decode(new Uint8Array(this.numbers.buffer, this.numbers[first - 2], this.numbers[first - 1]));
  }

  /**
   * A reply's numbers, to be read in turn, and its lines.
   * @param {number} reply
   */
  read(reply) {
    const first = this.check(reply);
    const { numbers } = this;
    const end = first + this.count(first);
    const lines = this.#text(first).split("\n");
    lines.pop();
    let at = first;
    return { lines, next: () => numbers[at++], hasMore: () => at < end };
  }

  /** @param {Slot} slot */
  release(slot) {
    if (slot.life === this.life) this.run(() => this.check(this.exports.release(slot.number)));
    slot.life = 0;
  }

  /**
   * Finalizers wait for the event loop, which a loop of queries never reaches. So only the newest of these are kept.
   * @param {Slot} slot
   */
  keepBriefly(slot) {
    this.#transient = this.#transient.filter((other) => other !== slot);
    if (this.#transient.push(slot) > MOST_TRANSIENT) this.release(/** @type {Slot} */ (this.#transient.shift()));
  }
}

/** An object in the module, with the means to make it again. */
export class Resource {
  /** @type {Slot} */
  #slot = { number: 0, life: 0 };
  #make;
  #isTransient;

  /**
   * @param {Runtime} runtime
   * @param {() => number} make Makes the object, and gives its number.
   * @param {{ isTransient?: boolean }} [options]
   */
  constructor(runtime, make, { isTransient = false } = {}) {
    this.runtime = runtime;
    this.#make = make;
    this.#isTransient = isTransient;
    if (!isTransient) runtime.forgotten.register(this, this.#slot);
  }

  /** Making the object uses the input, so take this before writing a call's own. */
  number() {
    return this.#slot.life === this.runtime.life ? this.#slot.number : this.open();
  }

  open() {
    const slot = this.#slot;
    slot.number = this.runtime.run(this.#make);
    slot.life = this.runtime.life;
    if (this.#isTransient) this.runtime.keepBriefly(slot);
    return slot.number;
  }

  release() {
    this.runtime.release(this.#slot);
  }

  /** Releases it for good. */
  close() {
    this.release();
    this.#make = () => {
      throw freed();
    };
  }
}

export function freed() {
  return new DuanciError("freed", "the object has been freed");
}

/**
 * A copy, so that the caller may reuse its buffer.
 * @param {ArrayBuffer | ArrayBufferView} bytes
 */
export function copyOf(bytes) {
  const isView = ArrayBuffer.isView(bytes);
  return (isView ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength) : new Uint8Array(bytes)).slice();
}

/**
 * @param {unknown} value
 * @returns {value is ArrayBuffer | ArrayBufferView}
 */
export function isBytes(value) {
  return ArrayBuffer.isView(value) || Object.prototype.toString.call(value) === "[object ArrayBuffer]";
}
