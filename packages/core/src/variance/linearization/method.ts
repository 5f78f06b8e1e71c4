import { defineVariance } from "../../registry/define.ts";

export const linearized = defineVariance({
  name: "linearized",
  summary: "The design's variance of the total of w·u* (the default without replicate weights)",
  build: ({ design }) => ({ linearize: design }),
});
