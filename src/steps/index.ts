import { createRequire } from 'node:module';
import type { Step } from './shared/define.js';

/** A stage of the design flow. Each of its steps is the file of that name in its folder. */
export interface Stage {
  folder: string;
  title: string;
  steps: string[];
}

export const stages: Stage[] = [
  {
    folder: 'sources',
    title: 'Starting points',
    steps: ['protograph', 'import', 'standard', 'construct', 'design-patterns', 'hypergraph', 'peg'],
  },
  {
    folder: 'protographs',
    title: 'Protographs and thresholds',
    steps: [
      'search-protograph',
      'search-family',
      'dope',
      'joint-search',
      'extend',
      'threshold',
      'weight-enumerator',
      'distance-bound',
    ],
  },
  { folder: 'lifting', title: 'Lifting', steps: ['lift', 'tune-shifts', 'coefficients', 'resize', 'couple'] },
  { folder: 'rates', title: 'Rates', steps: ['select', 'prune', 'rate-match'] },
  {
    folder: 'audits',
    title: 'Audits',
    steps: ['inspect', 'trapping-sets', 'absorbing-sets', 'stopping-sets', 'codewords', 'decoding-network'],
  },
  {
    folder: 'curves',
    title: 'Error-rate curves',
    steps: ['simulate', 'harq', 'required-snr', 'replay', 'import-curve', 'compare', 'best'],
  },
  { folder: 'floors', title: 'Floors and guarantees', steps: ['floor', 'guarantee', 'faid-diversity'] },
  { folder: 'outputs', title: 'Outputs', steps: ['export', 'test-vectors', 'encode', 'decode'] },
];

export const stepNames: string[] = stages.flatMap(({ steps }) => steps);

/** Loads a step when it is first named, since loading all would be most of a build that has nothing to do. */
export function builtInStep(name: string): Step | undefined {
  const stage = stages.find(({ steps }) => steps.includes(name));
  return (
    stage && (createRequire(import.meta.url)(`./${stage.folder}/${name}.js`) as { default: Step }).default
  );
}

export function builtInSteps(names: string[] = stepNames): Step[] {
  return names.flatMap((name) => builtInStep(name) ?? []);
}
