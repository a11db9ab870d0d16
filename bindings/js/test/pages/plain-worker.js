// An import map does not reach a worker.
import { load } from "../node_modules/duanci/web.js";

load().then((duanci) => postMessage(duanci.cut("去北京")));
