import { InputError } from "../../contracts/errors.ts";
import { quote } from "../../contracts/wording.ts";
import { defineVariance } from "../../registry/define.ts";

export const replicate = defineVariance({
  name: "replicate",
  summary: "Each estimate again under the design's replicate weights (the default where it has them)",
  usesDesignReplicates: true,
  build({ design: { replicates }, type }) {
    if (replicates) return { replicates };
    throw new InputError(
      `--variance replicate needs replicate weights, and a design of type ${quote(type)} has none. ` +
        "Give a replicate design, or use --variance jackknife or bootstrap.",
    );
  },
});
