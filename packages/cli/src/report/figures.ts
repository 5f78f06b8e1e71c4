import type { Result } from "@svyineq/core";

export interface Figures {
  readonly lorenz?: Result;
}
