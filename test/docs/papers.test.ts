/** docs/papers.md links each of our figures to a committed result, with the fields that it shows as the title. */
import { expect, test } from 'vitest';
import { selectPath } from '../../src/support/result-path.js';
import { read } from '../support/manual.js';

const page = read('docs/papers.md');
const FIGURE = /\[([^\]]+)\]\[([\w-]+)\]/g;
const sources = new Map(
  [...page.matchAll(/^\[([\w-]+)\]: \.\.\/(\S+) '(.+)'$/gm)].map(([, label, file, fields]) => [
    label,
    { file, fields: fields.split(' ') },
  ]),
);

/** The value with as many digits as the page gives it. A whole number is never a rounded one. */
function writtenLike(shown: string, value: unknown) {
  if (value === null) return shown === 'none' ? shown : '∞';
  const digits = /\.(\d+)/.exec(shown)?.[1].length;
  if (typeof value !== 'number' || digits === undefined) return String(value);
  return shown.includes('e') ? value.toExponential(digits) : value.toFixed(digits).replace('-', '−');
}

test('our figures are those of the committed results', () => {
  const figures = [...page.split('<!--')[0].matchAll(FIGURE)];
  expect(figures.map(([, , label]) => label)).toEqual([...sources.keys()]);
  for (const [, text, label] of figures) {
    const { file, fields } = sources.get(label)!;
    const result = JSON.parse(read(file));
    const shown = text.split(', ');
    const values = fields.flatMap((field) => selectPath(result, field).matches);
    expect
      .soft(shown, `${label}, from ${file}`)
      .toEqual(values.map(({ value }, index) => writtenLike(shown[index] ?? '', value)));
  }
});

test('each of the 19 papers has a spec, and a table in which all our figures are linked', () => {
  const sections = page.split(/^### /m).slice(1);
  expect(sections).toHaveLength(19);
  for (const section of sections) {
    const [heading, , ...ours] = [...section.matchAll(/\| ([^|]*)\|$/gm)].map(([, cell]) => cell.trim());
    expect(section).toContain('](../specs/');
    expect([heading, ours.length > 0]).toEqual(['Ours', true]);
    expect(ours.filter((cell) => cell.replace(FIGURE, '') !== '')).toEqual([]);
  }
});
