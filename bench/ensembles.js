import { timeSteps } from './support.js';

function hammingPair(length, k) {
  const turned = (by) => Array.from({ length }, (_, position) => (position + by) % length);
  return { components: [0, 5].map((by) => ({ code: `hamming-${length}-${k}`, columns: turned(by) })) };
}

const ensembles = {
  'two (7,4) nodes': hammingPair(7, 4),
  'two (15,11) nodes': hammingPair(15, 11),
  '(3,6)': { matrix: '3 3' },
  "Abu-Surra's example 3": {
    matrix: '[2 1 1; 2 1 1]',
    components: [{ code: '[1 1 0 1 0 0; 0 1 1 0 1 0; 1 0 1 0 0 1]', columns: [0, 0, 1, 3, 4, 5] }],
  },
};

export default async function () {
  console.log('\nDistance ratios, as whole builds on all cores');
  for (const [name, protograph] of Object.entries(ensembles)) {
    const { seconds, results } = await timeSteps({
      base: { use: 'protograph', ...protograph },
      growth: { use: 'weight-enumerator', from: 'base' },
    });
    console.log(`  ${name}: ${results.growth.distanceRatio ?? 'none'} in ${seconds.toFixed(1)} s`);
  }
}
