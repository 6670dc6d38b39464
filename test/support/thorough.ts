/** Adds the long searches. */
export const isThorough = process.env.LDPC_FORGE_THOROUGH === '1';
