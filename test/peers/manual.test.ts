import { vi } from "vitest";
import { testExamples } from "../docs/examples.js";

// The examples call a bare mpirun. These keep its ranks on this machine, as launcher.ts does.
const OPEN_MPI = {
  ALLOW_RUN_AS_ROOT: "1",
  ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  MCA_rmaps_base_oversubscribe: "1",
  MCA_btl: "self,vader",
  MCA_oob_tcp_if_include: "lo",
  MCA_mpi_yield_when_idle: "1",
};
for (const [name, value] of Object.entries(OPEN_MPI)) vi.stubEnv(`OMPI_${name}`, value);

testExamples("peers");
