/** What a script may use. docs/limits.md explains each. */
export const LIMITS = {
  /** Characters in a script with all that it includes. */
  sourceLength: 1_000_000,
  /** Brackets, statements, calls or includes inside one another. */
  nesting: 200,
  /** The depth of an IR expression, and of IR statements inside one another. */
  irDepth: 1000,
  /** Tokens after macro expansion. */
  tokens: 1_000_000,
  /** IR nodes after inlining. */
  irNodes: 200_000,
  params: 128,
  /** Variables, array elements and delay samples in one voice, at 8 bytes each. */
  cellsPerVoice: 8 * 2 ** 20,
  /** How far back a live input can be read. */
  liveInputSeconds: 10,
} as const;
