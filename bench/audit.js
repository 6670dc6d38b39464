import { elementary } from '../test/published/set-tables.js';
import { tannerQc, timeOnReference, timeSteps } from './support.js';

const total = (classes, count) => classes.reduce((sum, each) => sum + each[count], 0);

function timeGuarantee(weight, decoder) {
  const steps = {
    code: { use: 'import', path: 'code.qc' },
    step: { use: 'guarantee', from: 'code', weight, decoder: { rule: 'faid', ...decoder } },
  };
  return timeSteps(steps, { 'code.qc': tannerQc });
}

export default async function () {
  console.log('\nAudits, as whole builds on all cores');
  for (const [file, maxSize, maxUnsatisfied] of elementary)
    await timeOnReference(
      file,
      { step: { use: 'trapping-sets', maxSize, maxUnsatisfied } },
      ({ step }) => `${total(step.classes, 'ets')} sets up to (${maxSize},${maxUnsatisfied})`,
    );
  await timeOnReference(
    '816.3.174.alist',
    { step: { use: 'absorbing-sets', maxSize: 10, maxUnsatisfied: 2 } },
    ({ step }) => `${total(step.classes, 'fas')} sets up to (10,2)`,
  );
  const nine = Array.from({ length: 9 }, (_, table) => `D${table}`);
  for (const [weight, decoder] of [
    [5, { tables: ['D0'], iterations: 15 }],
    [5, { tables: ['D0'], iterations: 14 }],
    [6, { tables: nine, iterations: 50 }],
  ]) {
    const { seconds, results } = await timeGuarantee(weight, decoder);
    console.log(
      `  guarantee on Tanner's code, weight ${weight}, ${decoder.iterations} iterations: failures after each table ${results.step.failuresByTable.join(', ')} in ${seconds.toFixed(1)} s`,
    );
  }
}
