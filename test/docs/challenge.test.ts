/** No check builds the challenge, so these hold its committed results to its rules, and its page to the results. */
import { expect, test } from 'vitest';
import { codeRate, readMatrix } from '../../src/index.js';
import { read } from '../support/manual.js';

const fileOf = (path: string) => read(`results/challenge-nr/${path}`);
const resultOf = (folder: string) => JSON.parse(fileOf(`${folder}/result.json`));
const page = read('docs/challenge.md').replace(/ +/g, ' ');
const figure = (value: number) => value.toFixed(3).replace('-', '−');

test.each([
  ['1/3', 3168, 'third'],
  ['1/2', 2112, 'half'],
  ['2/3', 1584, 'two-thirds'],
  ['3/4', 1408, 'three-quarters'],
])('the contest at rate %s is fair, and its page reports it', (rate, sent, step) => {
  const label = `rate=${rate.replace('/', '_')}`;
  const [ours, nr] = ['ours.member', 'nr'].map((name) => resultOf(`${name}/${label}`));
  expect(codeRate(readMatrix(fileOf(`ours.files/${label}/code.qc`)))).toEqual({ k: 1056, sent });
  expect(ours.edges).toBeLessThanOrEqual(nr.decodedEdges);
  for (const from of ['ours', 'nr']) {
    const curve = resultOf(`${step}/${label},from=${from}`);
    expect(curve).toMatchObject({
      k: 1056,
      sent,
      decoder: resultOf(`tuned/${label},from=${from}`).result.decoder,
    });
    for (const { frameErrors } of curve.points) expect(frameErrors).toBeGreaterThanOrEqual(100);
  }

  const rows = resultOf('verdict').rows.filter((row: { rate: string }) => row.rate === rate);
  const gains = [0, 1].map(
    (index) =>
      `${figure(rows[index].gainDb)} (${figure(rows[index].gainDbLow)} to ${figure(rows[index].gainDbHigh)})`,
  );
  expect(page).toContain([rate, ours.edges, nr.decodedEdges, ...gains, figure(rows[1].ebn0Db)].join(' | '));
});
