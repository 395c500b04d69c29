const MEBIBYTE = 1024 * 1024;

/** docs/cap.md and docs/warnings.md list these. */
export const CAP_LIMITS = {
  references: 1000,
  translations: 10,
  outputLength: 48_000_000,
  sourceBytes: 16 * MEBIBYTE,
  sourceUnpackedBytes: 256 * MEBIBYTE,
  sourceEntries: 10_000,
  sourcePages: 20,
  sourceHeaders: 20,
  redirects: 5,
  fetchSeconds: 20,
} as const;
