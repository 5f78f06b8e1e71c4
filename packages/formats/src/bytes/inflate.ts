import { InputError } from "@svyineq/core";
import { messageOf } from "@svyineq/core/internal";
import { type Input } from "./input.ts";
import { checkExpansion } from "./limits.ts";
import { ByteStream, streamOf } from "./stream.ts";

/** What a gzip stream holds, within the limit on expansion. `damaged` words a failure. */
export function gunzipped(
  { name, host }: Pick<Input, "name" | "host">,
  source: ByteStream,
  damaged: (reason: string) => InputError,
): ByteStream {
  let [consumed, expanded] = [0, 0];
  async function* inflate(): AsyncGenerator<Uint8Array> {
    try {
      for await (const [piece, used] of host.inflate(source, "gzip")) {
        [consumed, expanded] = [used, expanded + piece.length];
        checkExpansion(name, consumed, expanded);
        yield piece;
      }
    } catch (error) {
      throw error instanceof InputError ? error : damaged(messageOf(error));
    }
  }
  return streamOf(inflate, () => (source.done() * consumed) / source.position);
}
