import { AARCH64 } from "./aarch64/architecture.js";
import type { Architecture } from "./architecture.js";
import { RISCV } from "./riscv/architecture.js";
import type { ArchitectureName } from "./test.js";
import { x86 } from "./x86/architecture.js";

export const ARCHITECTURES: Readonly<Record<ArchitectureName, Architecture>> = {
  X86: x86("X86"),
  X86_64: x86("X86_64"),
  AArch64: AARCH64,
  RISCV,
};
