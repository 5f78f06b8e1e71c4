import type { Definition } from "../contracts/definition.ts";
import { INTERVALS } from "../inference/intervals/auto.ts";
import { type Adapt, BUILT_IN, emptyRegistry, type Registry } from "../registry/registry.ts";
import { bootstrap } from "../variance/bootstrap/method.ts";
import { jackknife } from "../variance/jackknife/method.ts";
import { linearized } from "../variance/linearization/method.ts";
import { replicate } from "../variance/replicates/method.ts";

const METHODS = [linearized, replicate, jackknife, bootstrap, ...INTERVALS];

/** A registry of these definitions, and of the variance methods and intervals that every registry has. */
export function createRegistry(definitions: readonly Definition[] = [], origin?: string): Registry {
  return emptyRegistry().with(METHODS, BUILT_IN).with(definitions, origin);
}

/** `adapt` is applied to these definitions, and to each that is added later. */
export function builtInRegistry(definitions: readonly Definition[], adapt: Adapt): Registry {
  return emptyRegistry(adapt).with([...METHODS, ...definitions], BUILT_IN);
}
