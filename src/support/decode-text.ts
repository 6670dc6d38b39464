/**
 * Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. Anything else is read as
 * Windows-1252.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0))
    return new TextDecoder('utf-16le').decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0))
    return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Unless it streams, Node 20 reads this as Latin-1, which has control codes for the dashes, quotes and euro sign.
    return new TextDecoder('windows-1252').decode(bytes, { stream: true });
  }
}
