// The entry for pages and workers. The package's types come from it.

import { download, loadWith } from "./load.js";

export { DuanciError } from "./error.js";

/** @typedef {import("./cutting.js").CutOptions} CutOptions */
/** @typedef {import("./cutting.js").Gap} Gap */
/** @typedef {import("./cutting.js").Kind} Kind */
/** @typedef {import("./cutting.js").Mode} Mode */
/** @typedef {import("./cutting.js").Token} Token */
/** @typedef {import("./dictionary.js").Dictionary} Dictionary */
/** @typedef {import("./dictionary.js").DictionaryOptions} DictionaryOptions */
/** @typedef {import("./dictionary.js").DictionarySource} DictionarySource */
/** @typedef {import("./dictionary.js").Entry} Entry */
/** @typedef {import("./duanci.js").Duanci} Duanci */
/** @typedef {import("./duanci.js").Options} Options */
/** @typedef {import("./duanci.js").Term} Term */
/** @typedef {import("./engines/query.js").EngineOptions} EngineOptions */
/** @typedef {import("./error.js").ErrorCode} ErrorCode */
/** @typedef {import("./load.js").LoadOptions} LoadOptions */
/** @typedef {import("./plan.js").Form} Form */
/** @typedef {import("./plan.js").Phrase} Phrase */
/** @typedef {import("./plan.js").Plan} Plan */
/** @typedef {import("./plan.js").PlanOptions} PlanOptions */
/** @typedef {import("./plan.js").Range} Range */
/** @typedef {import("./plan.js").Statistics} Statistics */
/** @typedef {import("./plan.js").Tier} Tier */

/**
 * Loads the module and a model. Everything after this is synchronous.
 * @param {LoadOptions} options
 * @returns {Promise<Duanci>}
 */
export function load(options = {}) {
  return loadWith(download, options);
}
