/** Starts ranks that talk only within this machine, and give way while they wait. */
export function mpirun(ranks: number) {
  const local = "--mca btl self,vader --mca oob_tcp_if_include lo --mca mpi_yield_when_idle 1";
  return `nice mpirun --allow-run-as-root --oversubscribe ${local} -n ${ranks}`;
}
