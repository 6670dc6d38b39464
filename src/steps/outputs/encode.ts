import { createFrameEncoder } from '../../coding/frames/frame-encoder.js';
import type { Framing } from '../../coding/frames/framing.js';
import { Account, readingText } from '../../formats/account.js';
import type { FrameShape } from '../../formats/frames/frame-source.js';
import { readMessages } from '../../formats/frames/read-frames.js';
import { bitLines } from '../../formats/frames/write-frames.js';
import type { Job } from '../../support/job.js';
import { plural } from '../../support/numbers.js';
import { messageFormats } from '../../support/read-choices.js';
import { codeInput, takesAnyCode } from '../shared/artifacts.js';
import { defineStep, optionMap } from '../shared/define.js';
import {
  framingFields,
  framingJob,
  framingOptions,
  inTasks,
  refuseNonbinary,
  runInOrder,
  unpacked,
} from '../shared/frame-stream.js';
import { instanceTable } from '../shared/presentation.js';

export const SENT_FILE = 'sent.txt';

const encodeJob: Job<Framing, (messages: Uint8Array) => Uint8Array, Uint8Array, Uint8Array> = {
  name: 'encode-frames',
  isUnrecorded: true,
  prepare(framing) {
    const encode = createFrameEncoder(framing);
    return (messages) => bitLines(encode(messages), framing.sentColumns.length);
  },
  run: (linesOf, messages) => linesOf(messages),
};

function messageShape(k: number): FrameShape {
  return { length: k, noun: 'bit', wanted: () => `a message of this code has ${plural(k, 'bit')}` };
}

export default defineStep({
  name: 'encode',
  summary: 'Encodes a file of messages.',
  description:
    'Writes `sent.txt`: the bits sent, a frame a line, as zeros and ones, after puncturing, shortening, repetition and interleaving. The file is streamed, so it may have any size. ' +
    `Of a family it takes the lowest rate. Result: ${framingFields}.`,
  module: import.meta.url,
  schema: optionMap(
    {
      path: {
        type: 'string',
        description:
          'The file, relative to the spec: a message a line, as zeros and ones or in hexadecimal, or npy.',
      },
      format: { enum: messageFormats, description: 'Default: told from the first message.' },
      ...framingOptions,
    },
    ['path'],
  ),
  input: takesAnyCode,
  checkInput: (_options, kind) => refuseNonbinary(kind),
  fileOptions: ['path'],
  streamsFiles: true,
  jobs: [framingJob, encodeJob],
  async run({ options: { format, modulation, interleaver }, inputs, streams, runner }) {
    const code = codeInput(inputs);
    const { framing, facts } = await runner.open(framingJob, null)({ code, modulation, interleaver });
    const account = new Account();
    const source = await unpacked(streams.open(0), account);
    const blocks = readMessages(source, messageShape(facts.k), account, format);
    const encode = runner.open(encodeJob, framing);
    const output = streams.create(SENT_FILE);
    let frameCount = 0;
    await runInOrder(
      inTasks(blocks, facts.k, facts.sent),
      () => runner.width,
      (block) => encode(new Uint8Array(block)),
      async (lines) => {
        await output.write(lines);
        frameCount += lines.length / (facts.sent + 1);
        runner.progress(plural(frameCount, 'frame'));
      },
    );
    const warnings = [...facts.warnings, ...account.warnings];
    return { result: { ...facts, frameCount, ...account.reading(), warnings } };
  },
  summarize: ({ frameCount, k, sent, ...reading }) =>
    `${plural(frameCount, 'frame')} of (${sent}, ${k}); ${readingText(reading)}`,
  present: (instances) => [
    instanceTable(instances, {
      frames: ({ frameCount }) => frameCount,
      k: ({ k }) => k,
      sent: ({ sent }) => sent,
      modulation: ({ modulation }) => modulation,
      interleaver: ({ interleaver }) => interleaver,
    }),
  ],
});
