import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { catalog } from '../../dist/cli/catalog.js';
import { digestOf } from '../../dist/engine/digest.js';
import { loadSpec } from '../../dist/spec/load.js';
import { Project, specOf } from '../support/project.js';

function load(text: string | Buffer) {
  const project = new Project({ 'spec.yaml': text, 'own.mjs': '' });
  return loadSpec(project.path('spec.yaml'), catalog);
}

const ownStep = (options: string) => specOf(`own: { use: ./own.mjs, ${options} }`);

test('a list of merges gives what the YAML library gives', () => {
  const options =
    'a: &a { x: 1, y: 1 }, b: &b { y: 2, z: 2, w: 2 }, c: &c { w: 3, <<: [*a, *b] }, d: { <<: [*b, *c] }';
  const wanted = parse(`{ ${options} }`, { merge: true });
  expect(wanted.c).toEqual({ x: 1, y: 1, z: 2, w: 3 });
  for (const directive of ['', '%YAML 1.1\n---\n']) {
    // In YAML 1.1, y is a truth value.
    const text = ownStep(options).replaceAll('y:', '"y":');
    expect(load(directive + text).nodes[0].options).toEqual(wanted);
  }
});

test.each([
  ['!!omap [b: 1, a: [2]]', { b: 1, a: [2] }],
  ['!!pairs [a: 1, a: 2]', [{ a: 1 }, { a: 2 }]],
  ['!!set { qc, alist }', ['qc', 'alist']],
  ['!!timestamp 2001-12-14', '2001-12-14'],
  ['!!float 1', 1],
  ['!!str 1', '1'],
  ['\u22121e-3', -0.001],
])('the value %s is read', (text, value) => {
  expect(load(ownStep(`value: ${text}`)).nodes[0].options).toEqual({ value });
});

test('Windows-1252 has its dashes, quotes and euro sign', () => {
  const text = `description: M\xfcller\x92s \x93code\x94 \x96 5 \x80\n${ownStep('')}`;
  expect(load(Buffer.from(text, 'latin1')).description).toBe('Müller’s “code” – 5 €');
});

test('infinities, NaN, nothing and their names each have a key of their own', () => {
  const values = ['.inf', '-.inf', '.nan', 'null', 'inf', 'nan'];
  const keys = values.map((value) => digestOf(load(ownStep(`limits: [${value}]`)).nodes[0].options));
  expect(new Set(keys).size).toBe(values.length);
});

const long = (bits: number) =>
  `{ rule: offset-min-sum, schedule: layered, iterations: 20, quantizer: { kind: uniform, bits: ${bits}, step: 0.5 } }`;

test.each([
  ['x: [.inf, -.inf, .nan]', ['x=inf', 'x=-inf', 'x=nan']],
  ['x: [[], [0], [0, 1], [1/2, -1]]', ['x=empty', 'x=0', 'x=0+1', 'x=1_2+-1']],
  ['x: [[[2, 1], [1, 2]]], y: [a]', ['x=2+1_1+2,y=a']],
  ['x: [false, { a: 1, b: { c: [2, 3] } }]', ['x=false', 'x.a=1,x.b.c=2+3']],
  ['x: [[{ a: 6, b: 2 }, { a: 4, b: 0 }]]', ['x=a=6+b=2_a=4+b=0']],
  [`decoder: [${long(5)}, ${long(6)}]`, ['decoder.quantizer.bits=5', 'decoder.quantizer.bits=6']],
])('the instances of { %s } have readable names', (each, names) => {
  expect(load(ownStep(`each: { ${each} }`)).nodes.map(({ id }) => id)).toEqual(
    names.map((name) => `own/${name}`),
  );
});

test('a readable name that would fit two instances is given to neither', () => {
  const { nodes } = load(ownStep('each: { x: [[qc], qc, [a], [A], ["../b"]] }'));
  const withDigest = expect.stringMatching(/^own\/x=[\w.]+-[\da-f]{8}$/);
  expect(nodes.map(({ id }) => id)).toEqual([withDigest, 'own/x=qc', withDigest, withDigest, withDigest]);
});
