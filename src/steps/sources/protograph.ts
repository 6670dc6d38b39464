import { createGeneralizedProtograph } from '../../coding/codes/nodes.js';
import { createProtograph } from '../../coding/structure/protograph.js';
import { InputError } from '../../support/errors.js';
import { GENERALIZED_PROTOGRAPH, protographArtifact } from '../shared/artifacts.js';
import {
  componentCodeOption,
  integerRows,
  positionColumns,
  protographBlocks,
  protographFacts,
  protographFields,
  protographSummary,
  readComponentCode,
} from '../shared/component-options.js';
import { defineStep, optionMap } from '../shared/define.js';
import { columnList } from '../shared/design-options.js';
import { matrixFromText } from '../shared/matrix-text.js';

export default defineStep({
  name: 'protograph',
  summary: 'States a protograph.',
  description: `With components it gives a generalized protograph. Result: ${protographFields}`,
  module: import.meta.url,
  schema: optionMap({
    matrix: {
      ...integerRows,
      type: ['string', 'array'],
      description:
        'Edge counts, as text with one row a line, or as a list of lists. Needed unless there are components.',
    },
    components: {
      type: 'array',
      items: optionMap({ code: componentCodeOption, columns: positionColumns }, ['code', 'columns']),
      minItems: 1,
      description:
        'Constraints that are block codes, beside the rows of the matrix. They may use further columns.',
    },
    punctured: { ...columnList, default: [], description: 'Columns that are not sent.' },
    shortened: { ...columnList, default: [], description: 'Columns that are known to be 0.' },
    extensionRows: {
      type: 'integer',
      minimum: 0,
      default: 0,
      description:
        'Makes it a family: each of this many last rows has a degree-1 column of its own and adds a rate.',
    },
  }),
  output: 'protograph',
  outputFor: ({ nodes }) => (nodes ? GENERALIZED_PROTOGRAPH : undefined),
  complete({ matrix: given, components, ...roles }) {
    const matrix = typeof given === 'string' ? matrixFromText(given) : given;
    if (!components) {
      if (matrix) return createProtograph(matrix, roles);
      throw new InputError('"matrix" is missing: a protograph needs it, or "components"');
    }
    if (roles.extensionRows > 0) throw new InputError('a family cannot have components', 'extensionRows');
    return createGeneralizedProtograph(
      components.map(({ code, columns }, index) => ({
        code: readComponentCode(code, `components.${index}.code`),
        columns,
      })),
      { ...roles, matrix },
    );
  },
  run: async ({ options: protograph }) => ({
    result: protographFacts(protograph),
    artifact: protographArtifact(protograph),
  }),
  summarize: protographSummary,
  present: protographBlocks,
});
