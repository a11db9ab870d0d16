/** @typedef {"memory" | "damaged" | "unsupported" | "too-large" | "syntax" | "argument" | "io" | "freed"} ErrorCode */

/**
 * By the module's status, less one.
 * @type {ErrorCode[]}
 */
export const CODES = ["memory", "damaged", "unsupported", "too-large", "syntax", "argument"];

/** An error whose message names the cause. Every object can still be used after one. */
export class DuanciError extends Error {
  /**
   * @param {ErrorCode} code
   * @param {string} message
   * @param {ErrorOptions} [options]
   */
  constructor(code, message, options) {
    super(message, options);
    this.name = "DuanciError";
    /** What went wrong, for a program to act on. */
    this.code = code;
  }
}

/**
 * @param {unknown} text
 * @param {string} [name]
 * @returns {asserts text is string}
 */
export function checkString(text, name = "the text") {
  if (typeof text !== "string") {
    throw new TypeError(`${name} must be a string, not ${text === null ? "null" : typeof text}`);
  }
}

/**
 * The number of one of an option's values.
 * @param {string} name
 * @param {readonly string[]} values
 * @param {string} value
 */
export function choice(name, values, value) {
  const number = values.indexOf(value);
  if (number < 0) {
    throw new RangeError(`unknown ${name} ${JSON.stringify(value)}: use ${values.join(", ")}`);
  }
  return number;
}
