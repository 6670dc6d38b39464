/** Fast Rayleigh fading: each symbol has its own gain, the magnitude of a complex normal number, before the noise. */
import { vector } from '../../../kernels/index.js';
import { range } from '../../../support/lists.js';
import { type ChannelKind, snrAxis } from './kind.js';

const { floats, plus, times } = vector;

/** The distance between two states, in the natural logarithm of the power gain. */
const LOG_STEP = 0.4;

export const rayleigh: ChannelKind<'rayleigh'> = {
  name: 'rayleigh',
  axis: snrAxis,
  fading: {
    normals: 2,
    gain(normals, first) {
      const real = normals[first];
      const imaginary = normals[first + 1];
      return Math.sqrt((real * real + imaginary * imaginary) / 2);
    },
    emitGain(code, [real, imaginary]) {
      const power = plus(times(real, real), times(imaginary, imaginary));
      return floats.op('sqrt', times(power, floats.splat(code, 0.5)));
    },
    // The power is exponential. This is the trapezoid rule in its logarithm.
    states: () =>
      range(-50, 10).map((index) => {
        const power = Math.exp(LOG_STEP * index);
        return { weight: LOG_STEP * power * Math.exp(-power), gain: Math.sqrt(power) };
      }),
  },
};
