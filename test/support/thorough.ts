/** Adds the long searches. */
export const isThorough = process.env.LDPC_FORGE_THOROUGH === '1';

/** Statistical checks take a few seeds in `npm test`, and all of them in `npm run check:published`. */
export const takesAllSeeds = process.env.LDPC_FORGE_ALL_SEEDS === '1';
