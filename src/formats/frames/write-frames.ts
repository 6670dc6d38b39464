/** Frames of bits as text, a frame a line. */
const [LF, ZERO] = [10, 48];

/** @param bits Whole frames, one after the other. */
export function bitLines(bits: Uint8Array, length: number): Uint8Array {
  const frames = bits.length / length;
  const text = new Uint8Array(frames * (length + 1)).fill(LF);
  for (let frame = 0; frame < frames; frame++) {
    for (let at = frame * length; at < (frame + 1) * length; at++) text[at + frame] = ZERO + bits[at];
  }
  return text;
}
