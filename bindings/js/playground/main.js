import { startCutting } from "./cutting.js";
import { byId, element, messageOf } from "./dom.js";
import { load } from "./duanci/web.js";
import { startSearching } from "./searching.js";
import { rounded, strings, switchLanguage } from "./strings.js";

/**
 * What draws the parts that have words of their own.
 * @type {(() => void)[]}
 */
const parts = [];
let status = () => strings.loading;

function showLanguage() {
  document.documentElement.lang = strings.tag;
  document.title = strings.title;
  for (const node of document.querySelectorAll("[data-text], [data-label], [data-placeholder]")) {
    const { text, label, placeholder } = /** @type {HTMLElement} */ (node).dataset;
    const of = (/** @type {string} */ key) => String(strings[/** @type {keyof typeof strings} */ (key)]);
    if (text) node.textContent = of(text);
    if (label) node.setAttribute("aria-label", of(label));
    if (placeholder) node.setAttribute("placeholder", of(placeholder));
  }
  const isEnglish = strings.tag === "en";
  byId("language").lang = isEnglish ? "zh-Hans" : "en";
  byId("headline").replaceChildren(...strings.headline.map((word) => element("span", "", word)));
  byId("headline").setAttribute("aria-label", strings.headline.join(isEnglish ? " " : ""));
  byId("status").textContent = status();
  for (const draw of parts) draw();
}

byId("language").addEventListener("click", () => {
  switchLanguage();
  showLanguage();
});
showLanguage();

try {
  const start = performance.now();
  const duanci = await load();
  const took = performance.now() - start;
  const searching = startSearching(duanci);
  parts.push(startCutting(duanci, searching.use), searching.draw);
  status = () => strings.ready(rounded(took));
  byId("cut").inert = byId("search").inert = false;
} catch (error) {
  status = () => strings.failed(messageOf(error));
  byId("status").classList.add("error");
}
showLanguage();
