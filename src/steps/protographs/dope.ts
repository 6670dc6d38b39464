import { componentChecks } from '../../coding/codes/component.js';
import { componentNode } from '../../coding/codes/nodes.js';
import { dopeProtograph } from '../../coding/design/doping.js';
import {
  GENERALIZED_PROTOGRAPH,
  protographArtifact,
  protographInput,
  takesAnyProtograph,
} from '../shared/artifacts.js';
import {
  componentCodeOption,
  positionColumns,
  protographBlocks,
  protographFacts,
  protographFields,
  protographSummary,
  readComponentCode,
} from '../shared/component-options.js';
import { defineStep, optionMap } from '../shared/define.js';
import { columnList } from '../shared/design-options.js';

export default defineStep({
  name: 'dope',
  summary: 'Puts a block code in the place of some checks of a protograph.',
  description: `The new node comes last. Of a family it takes the lowest rate. Result: ${protographFields}`,
  module: import.meta.url,
  schema: optionMap(
    {
      rows: {
        ...columnList,
        description: 'The rows that go. In a generalized protograph, each node is a row.',
      },
      code: componentCodeOption,
      columns: {
        ...positionColumns,
        description: `${positionColumns.description} Those past the last are new. Default: the edges of the rows that go, then new columns.`,
      },
      puncture: {
        ...columnList,
        default: [],
        description: 'Further columns that are not sent, to raise the rate again.',
      },
    },
    ['rows', 'code'],
  ),
  input: takesAnyProtograph,
  output: GENERALIZED_PROTOGRAPH,
  complete({ columns, ...options }) {
    const code = componentChecks(readComponentCode(options.code, 'code'));
    return { ...options, code, columns: columns && componentNode({ code, columns }).columns };
  },
  async run({ options, inputs }) {
    const doped = dopeProtograph(protographInput(inputs), options);
    return { result: protographFacts(doped), artifact: protographArtifact(doped) };
  },
  summarize: protographSummary,
  present: protographBlocks,
});
