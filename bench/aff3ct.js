// Runs AFF3CT v3.0.2, whose executable AFF3CT names, with inter-frame SIMD and its fast channel, modem and quantizer.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { spanFlags } from '../dist/coding/structure/spans.js';
import { codeRate, columnCount, decoderGraph, writeMatrix } from '../dist/index.js';
import { greatestCommonDivisor } from '../dist/support/numbers.js';
import { inScratch } from './support.js';

/** It then neither draws nor encodes a message. */
export const zeroWord = '--src-type AZCW --enc-type AZCW';
/** For QAM, where the all-zero word has another error rate: random words, whose signs it takes off again. */
export const randomCoset = '--src-type RAND --src-implem FAST --sim-coset --enc-type COSET';

export function layeredMinSum(precision, offset = 1) {
  const quantizer = '--qnt-implem FAST --qnt-bits 6 --qnt-dec 1';
  const rule = offset ? `OMS --dec-off ${offset}` : 'MS';
  return `-p ${precision} --dec-type BP_HORIZONTAL_LAYERED --dec-implem ${rule} ${quantizer}`;
}

/** A flag for each stretch of bits that are all sent or all punctured. */
function puncturing(graph) {
  if (graph.punctured.length === 0) return '';
  const { k, sent } = codeRate(graph);
  const stretch = [columnCount(graph), ...graph.punctured.flat()].reduce(greatestCommonDivisor);
  const flags = spanFlags(graph.punctured, columnCount(graph)).filter((_, bit) => bit % stretch === 0);
  return `--pct-type LDPC --pct-pattern ${flags.map((flag) => 1 - flag).join()} -K ${k} -N ${sent}`;
}

/** Hands `work` a function that simulates the code for so many seconds. AFF3CT gets the graph that our decoder gets. */
export function withPeer({ code, decoder, point }, work) {
  const graph = decoderGraph(code).code;
  const matrix = { ...graph, punctured: [], embedding: undefined, information: undefined };
  const common = `-C LDPC --chn-implem FAST --mdm-implem FAST --dec-simd INTER ${puncturing(graph)}`;
  const run = (folder) => (settings, seconds, seed, threads) => {
    const limits = `-i ${decoder.iterations} -R ${point} -e 100000000 --sim-stop-time ${seconds}`;
    const words = `${common} ${settings} ${limits} -t ${threads ?? 1} --sim-seed ${seed} --ter-freq 0`.split(
      / +/,
    );
    const output = execFileSync(process.env.AFF3CT, [...words, '--dec-h-path', join(folder, 'code.alist')], {
      encoding: 'utf8',
    });
    const line = output.split('\n').findLast((text) => !text.startsWith('#') && text.includes('||'));
    if (!line) throw new Error(`AFF3CT gave no result:\n${output}`);
    const [, , frames, , frameErrors, , , megabits] = line.split(/\|+/).map(Number);
    return { frames, frameErrors, megabits };
  };
  return inScratch({ 'code.alist': writeMatrix(matrix, 'alist') }, (folder) => work(run(folder)));
}
