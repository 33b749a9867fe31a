import { parentPort, workerData } from "node:worker_threads";
import { type Batch, work } from "./batch.js";

await work(workerData as Batch, (...delivery) => parentPort!.postMessage(delivery));
