/**
 * The one decoder core: what happens at a check, whatever the layout of memory. With P a bit's posterior and R the
 * check's last message to it, each edge takes three steps:
 *
 *   Q = P - R          the bit's message to the check
 *   R' = rule(all Q)   the check's new message
 *   P = Q + R'         when layered; flooding adds R' to a running sum, which is P in the next iteration
 *
 * Beside the rule, an edge costs two loads, two stores and two additions of a vector. `PlainDecoder` is the twin.
 */
import type { Limits } from './alphabet.js';
import { type Arithmetic, CheckNode, type Stages } from './check-node.js';
import type { FunctionBuilder } from './function-builder.js';
import { Lanes } from './lanes.js';
import type { Value } from './tree.js';

/** How to reach the vectors of one edge. */
export interface EdgeAccess {
  /** How many messages the column's posterior holds with this edge's, or an upper bound. */
  terms: number;
  posterior: Value;
  /** Left out where it is known to be 0. */
  message?: Value;
  /** Flooding only: the channel value plus this iteration's messages so far. */
  runningSum: Value;
  storeMessage(value: Value): void;
  /** Takes the new posterior when layered, and the new running sum when flooding. */
  storeSum(value: Value): void;
}

export function emitCheckUpdate(
  code: FunctionBuilder,
  arithmetic: Arithmetic,
  edges: EdgeAccess[],
  stages: Stages,
): void {
  if (edges.length === 0) return;
  const lanes = new Lanes(arithmetic.lane);
  const { posteriorLimits, schedule, largestInputs } = arithmetic;
  // A sum of few messages cannot reach the limits, so most columns need no saturation at all.
  const limitsAfter = (messages: number): Limits | undefined =>
    posteriorLimits &&
    largestInputs &&
    largestInputs.channel + messages * largestInputs.message <= posteriorLimits[1]
      ? undefined
      : posteriorLimits;
  const saturate = (value: Value, limits?: Limits): Value =>
    limits ? lanes.clamp(code, value, limits) : value;
  const inputOf = ({ posterior, message, terms }: EdgeAccess): Value => {
    if (!message) return posterior;
    if (schedule === 'flooding') return lanes.op('sub', saturate(posterior, limitsAfter(terms)), message);
    const limits = limitsAfter(terms - 1);
    return limits
      ? saturate(lanes.subtract(posterior, message), limits)
      : lanes.op('sub', posterior, message);
  };
  const inputs = edges.map((edge) => {
    const kept = stages.keep(inputOf(edge));
    return { kept, spilled: edge.message ? stages.spill(kept) : edge.posterior };
  });
  const replies = arithmetic.rule.emit(
    new CheckNode(code, arithmetic, stages),
    inputs.map(({ kept }) => kept),
  );
  edges.forEach((edge, index) => {
    const input = code.hold(inputs[index].spilled);
    const message = code.hold(replies[index](input));
    const limits = schedule === 'layered' && limitsAfter(edge.terms);
    if (!limits) {
      edge.storeMessage(message);
      edge.storeSum(code.hold(lanes.op('add', schedule === 'layered' ? input : edge.runningSum, message)));
      return;
    }
    const posterior = code.hold(saturate(lanes.add(input, message), limits));
    // Only what the posterior took in is stored. Subtracting the whole message later would drain a
    // saturated posterior, which is the usual cause of floors in layered fixed-point decoders.
    edge.storeMessage(lanes.op('sub', posterior, input));
    edge.storeSum(posterior);
  });
}

/** A vector whose sign bits are the hard decisions. A float needs a comparison, since -0 decides 0. */
export function decisionSigns(code: FunctionBuilder, lanes: Lanes, posterior: Value, bias?: Value): Value {
  const value = bias ? lanes.add(posterior, bias) : posterior;
  return lanes.isFloat ? lanes.isNegative(code, value) : value;
}
