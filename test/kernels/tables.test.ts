import { expect, test } from 'vitest';
import { kindOf } from '../../src/coding/channels/channel.js';
import type { Channel, DecoderOptions } from '../../src/index.js';
import { range } from '../../src/support/lists.js';
import { tanner } from '../support/codes.js';
import { linkOf } from '../support/frames.js';
import { type BackEnd, backEnds, toolchainFor, withToolchain } from '../support/targets.js';

// Many levels leave many cells to the marker, and so many draws to repeat.
const ofZero = range(0, 60).map((level) => 3 + level);
const cell: Channel = { kind: 'awgn', transitions: [ofZero, ofZero.map((_, level) => (level < 20 ? 7 : 1))] };
const quantizer = { kind: 'uniform', bits: 6, step: 0.05 } as const;
const decoders: DecoderOptions[] = [{ rule: 'min-sum', quantizer }, { rule: 'min-sum' }];

// The table for 1 goes on in the random streams where the table for 0 left them.
test.for(backEnds.slice(1))(
  'an asymmetric cell draws the values of WebAssembly, in %s',
  async (backEnd, context) => {
    const drawn = async (name: BackEnd, decoder: DecoderOptions) => {
      const link = await withToolchain(await toolchainFor(context, name), () =>
        linkOf(tanner, decoder, cell),
      );
      link.tune(kindOf(cell).points![0]);
      return range(0, 1500).map((frame) => {
        link.drawFrame(frame);
        return link.channel.join();
      });
    };
    for (const decoder of decoders) {
      const [ours, expected] = [await drawn(backEnd, decoder), await drawn('wasm', decoder)];
      expect(ours.filter((frame, number) => frame !== expected[number]).length).toBe(0);
    }
  },
);
