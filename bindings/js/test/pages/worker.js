import { load } from "duanci";

load().then((duanci) => postMessage(duanci.cut("去北京")));
