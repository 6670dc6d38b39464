/** Messages to the bits that are sent. A cell of the encoding program holds one bit of each of 32 frames. */
import { encodingProgram, runProgram, systematicForm } from '../algebra/encoder.js';
import type { Framing } from './framing.js';

const FRAMES_PER_PASS = 32;

/** Takes whole messages, one after the other, and gives their frames in the same way. */
export type FrameEncoder = (messages: Uint8Array) => Uint8Array;

export function createFrameEncoder({ graph, messageColumns, sentColumns }: Framing): FrameEncoder {
  const program = encodingProgram(systematicForm(graph));
  const cells = new Int32Array(program.cells);
  const [k, sent] = [messageColumns.length, sentColumns.length];

  const load = (messages: Uint8Array, frame: number): void => {
    const lane = frame % FRAMES_PER_PASS;
    for (let bit = 0; bit < k; bit++) cells[messageColumns[bit]] |= messages[frame * k + bit] << lane;
  };
  const store = (bits: Uint8Array, frame: number): void => {
    const lane = frame % FRAMES_PER_PASS;
    for (let bit = 0; bit < sent; bit++) bits[frame * sent + bit] = (cells[sentColumns[bit]] >>> lane) & 1;
  };
  return (messages) => {
    const frames = messages.length / k;
    const bits = new Uint8Array(frames * sent);
    for (let first = 0; first < frames; first += FRAMES_PER_PASS) {
      const end = Math.min(frames, first + FRAMES_PER_PASS);
      cells.fill(0);
      for (let frame = first; frame < end; frame++) load(messages, frame);
      runProgram(program, cells);
      for (let frame = first; frame < end; frame++) store(bits, frame);
    }
    return bits;
  };
}
