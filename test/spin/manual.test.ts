import { testExamples } from "../docs/examples.js";

testExamples("spin");
