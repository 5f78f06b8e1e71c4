// What passes between the page and its worker.
import type { ColumnSummary } from "@svyineq/core/internal";

/** The form's controls by name. One that is hidden or empty is absent. */
export type Form = Readonly<Record<string, string | undefined>>;

/** The form, and the files that it names. */
export interface Choices {
  readonly form: Form;
  readonly files: readonly File[];
}

/** Without a field, it belongs to the whole form. */
export interface FieldFault {
  readonly field?: string;
  readonly message: string;
}

export interface Choice {
  readonly value: string;
  readonly text: string;
  readonly group?: string;
}

export type ColumnLine = ColumnSummary & { readonly values: string };

/** A first look at a file. */
export interface Opened {
  readonly name: string;
  readonly rows: number;
  readonly columns: readonly ColumnLine[];
  readonly columnCount: number;
  /** Values that look like codes for a missing answer. `entry` is what the field "na" takes. */
  readonly suspects: readonly {
    readonly column: string;
    readonly code: number;
    readonly rows: number;
    readonly entry: string;
  }[];
  readonly notes: readonly string[];
  /** The form as it is guessed, and what there is to say about the guess. */
  readonly suggested: Form;
  readonly remarks: readonly string[];
  /** The entries of the form's lists, by the lists' names. */
  readonly lists: Readonly<Record<string, readonly Choice[]>>;
  /** The text of each ready-made design. */
  readonly readyMade: Readonly<Record<string, string>>;
}

export interface DesignFacts {
  readonly summary: string;
  readonly warnings: readonly string[];
}

export interface Download {
  readonly name: string;
  readonly content: string | Uint8Array;
}

export interface Estimated {
  /** The HTML report. */
  readonly report: string;
  /** The result as JSON, from which the other formats are made. */
  readonly result: unknown;
  /** What the downloads' names begin with. */
  readonly stem: string;
  readonly job: Download;
  readonly command: string;
  /** The file that the command names, where flags cannot give the design. */
  readonly design?: Download;
}

/** What a worker can be asked for. */
export interface Tasks {
  open(choices: Choices): Promise<Opened>;
  describe(choices: Choices): Promise<DesignFacts>;
  estimate(choices: Choices): Promise<Estimated>;
  /** A design file's text, in whichever encoding it was saved. */
  text(file: File): Promise<string>;
  convert(asked: {
    readonly result: unknown;
    readonly format: string;
    readonly wide: boolean;
  }): Promise<Download["content"]>;
}

export type Reply<T = unknown> =
  | { readonly kind: "progress"; readonly activity: string; readonly done?: number }
  | { readonly kind: "faults"; readonly faults: readonly FieldFault[] }
  | { readonly kind: "done"; readonly value: T };
