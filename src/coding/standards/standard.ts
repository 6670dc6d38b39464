import { InputError } from '../../support/errors.js';
import type { Code } from '../structure/code.js';
import { chooseC2 } from './ccsds-c2.js';
import { ar4jaCode } from './ccsds.js';
import type { Chosen } from './choice.js';
import { chooseDvbS2, chooseDvbS2x, chooseDvbT2 } from './dvb.js';
import { wifiCode, wimaxCode } from './ieee.js';
import { chooseNr, type NrChoice } from './nr.js';

interface Choice extends NrChoice {
  /** For WiMAX at the rates 2/3 and 3/4. */
  variant?: 'A' | 'B';
}

/** For a standard whose codes are built as quickly as they are chosen. */
function builtAtOnce(codeOf: (choice: Choice) => Code): (choice: Choice) => Chosen {
  return (choice) => {
    const code = codeOf(choice);
    return { build: () => code };
  };
}

const standards = {
  nr: chooseNr,
  wifi: builtAtOnce(wifiCode),
  wimax: builtAtOnce(wimaxCode),
  ar4ja: builtAtOnce(ar4jaCode),
  'ccsds-c2': chooseC2,
  'dvb-s2': chooseDvbS2,
  'dvb-s2x': chooseDvbS2x,
  'dvb-t2': chooseDvbT2,
};

export const standardNames = Object.keys(standards) as (keyof typeof standards)[];

export interface StandardOptions extends Choice {
  name: keyof typeof standards;
}

const owners = { baseGraph: 'nr', size: 'nr', redundancyVersion: 'nr', variant: 'wimax' } as const;

export function chooseStandard(options: StandardOptions): Chosen {
  for (const [option, owner] of Object.entries(owners)) {
    if (options[option as keyof typeof owners] !== undefined && owner !== options.name)
      throw new InputError(`it belongs to ${owner}, not to ${options.name}`, option);
  }
  return standards[options.name](options);
}

export function standardCode(options: StandardOptions): Code {
  return chooseStandard(options).build();
}
