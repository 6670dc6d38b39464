/** What stands for a threshold on a measured flash cell. Its tables have nothing between them, so each is tried. */
import { ascending, largest } from '../../support/lists.js';
import { significant } from '../../support/numbers.js';
import { capacityAt } from '../channels/bounds.js';
import { type Channel, kindOf } from '../channels/channel.js';
import { designRate, type Protograph } from '../structure/protograph.js';
import type { RealDecoder } from './assessment.js';
import { hasTrueThreshold } from './bounded-columns.js';
import { decoderSucceedsAt } from './decoder-threshold.js';
import { decodesAt, type ThresholdSettings } from './threshold.js';

export interface TableVerdict {
  /** The table's raw bit error rate. */
  probability: number;
  capacityBits: number;
  decodes: boolean;
}

/** `probability` is the highest raw bit error rate that is decoded, or 0. */
export function judgeTables(
  protograph: Protograph,
  channel: Channel,
  settings: ThresholdSettings | RealDecoder,
): { probability: number; tables: TableVerdict[]; isTrueThreshold: boolean } {
  const transmission = { channel };
  const tables = ascending(kindOf(channel).points ?? []).map((probability) => ({
    probability,
    capacityBits: significant(capacityAt(channel, probability, designRate(protograph))),
    decodes:
      'decoder' in settings
        ? decoderSucceedsAt(protograph, settings.decoder, probability, settings.targetBer, transmission)
        : decodesAt(protograph, probability, { ...settings, transmission }),
  }));
  return {
    probability: largest(tables.filter(({ decodes }) => decodes).map(({ probability }) => probability)),
    tables,
    isTrueThreshold: hasTrueThreshold(protograph, 'decoder' in settings ? undefined : settings.components),
  };
}
