export { check } from "../transforms/pipeline/check.js";
export { transform } from "../transforms/pipeline/transform.js";
export { InputError } from "./model/diagnostic.js";
export type { Model } from "./model/model.js";
export { parseModel } from "./syntax/parse.js";
export { printModel } from "./syntax/print.js";
