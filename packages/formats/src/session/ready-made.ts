import { type ColumnSource, type DesignDefinition, type DesignSpec, InputError } from "@svyineq/core";
import { designColumn, isRecord, resolveDesign } from "@svyineq/core/internal";
import { documentOf, type UserDocument } from "../documents/yaml.ts";

/** The texts of design files, by name. */
export type ReadyMade = Readonly<Record<string, string>>;

export function readyMadeDocument(readyMade: ReadyMade, name: string, remark = ""): UserDocument {
  return documentOf(new TextEncoder().encode(readyMade[name]), `The ready-made design ${name}${remark}`);
}

/** The ready-made designs whose columns a header has. A second file of replicates is not looked for. */
export function designsFitting(
  readyMade: ReadyMade,
  data: ColumnSource,
  designs: readonly DesignDefinition[],
): string[] {
  return Object.keys(readyMade).filter((name) => {
    const spec = readyMadeDocument(readyMade, name).value as DesignSpec;
    const { weight, replicates, implicates } = spec;
    try {
      if (!isRecord(replicates) || replicates.file === undefined) return Boolean(resolveDesign(spec, designs, data));
      for (const column of [weight ?? [], replicates.key].flat()) designColumn(data, String(column));
      return Boolean(resolveDesign({ type: "srs", implicates }, designs, data));
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  });
}
