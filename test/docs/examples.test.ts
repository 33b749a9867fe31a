import { testExamples } from "./examples.js";

testExamples("unit");
