export interface Release {
  readonly version: string;
  /** The whole hash, since a short one can become ambiguous. */
  readonly commit: string;
}

/** Today's nodes are tried against each of these. A new release is one more line. */
export const RELEASES: readonly Release[] = [
  // Oldest first.
  { version: "0.1.0", commit: "7e03590787ace4d8c2e758c34987aaf736ab1cd1" },
];
