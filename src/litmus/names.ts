import { DveLexer } from "../generated/DveLexer.js";

const DVE_WORDS = new Set(DveLexer.literalNames.map((word) => word?.slice(1, -1)));

/** Gives a test's names a form that DVE can read, that no other has, and that `reserved` does not match. */
export function variableNames(reserved: RegExp): (wanted: string) => string {
  const taken = new Set<string>();
  return (wanted) => {
    const stem = wanted.replace(/\W/g, "_").slice(0, 40);
    let name = DVE_WORDS.has(stem) || reserved.test(stem) ? `_${stem}` : stem;
    for (let attempt = 2; taken.has(name); attempt++) name = `_${stem}_${attempt}`;
    taken.add(name);
    return name;
  };
}
