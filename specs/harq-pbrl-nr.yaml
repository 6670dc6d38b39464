# yaml-language-server: $schema=../schema/spec.schema.json
version: 1
description: >-
  Our raptor-like family with k = 1032 against 5G NR, by throughput under hybrid ARQ. Both send the same numbers of
  bits, from rate 4/5 down to 1/3, and have the same 6-bit decoder.
seed: 1
params:
  channel: { kind: awgn, modulation: qpsk, esn0Db: { from: -2, to: 6, step: 0.25 } }
  decoder: { rule: offset-min-sum, iterations: 20, quantizer: { kind: uniform, bits: 6, step: 0.5 } }
  stop: { frameErrors: 500, maxFrames: 1000 }
  increments: [{ n: 1290 }, { n: 258 }, { n: 516 }, { n: 1032 }]
steps:
  # The family of pbrl-k1032.yaml.
  base:
    use: protograph
    matrix: |
      3 1 3 1 3 1 3 1 2 1
      1 3 1 3 1 3 1 2 1 2
    punctured: [0]
  family:
    use: extend
    from: base
    rows: 15
    objective: threshold
    puncturedEdges: [2, 1]
    maxEntry: 1
    alwaysSent: 1
    deadlines:
      - { rate: 8/11, degree: 3, atMost: 2 }
      - { rate: 8/13, degree: 3, atMost: 1 }
      - { rate: 8/16, degree: 3, atMost: 0 }
      - { rate: 8/18, degree: 4, atMost: 1 }
      - { rate: 8/21, degree: 4, atMost: 0 }
  pbrl-code: { use: lift, from: family, prelift: 3, size: 43, girth: 6, ace: { length: 10, min: 12 } }
  nr-code: { use: standard, name: nr, k: 1032, n: 1290 }

  pbrl: &harq
    use: harq
    from: pbrl-code
    transmissions: $increments
    channel: $channel
    decoder: $decoder
    stop: $stop

  # Each transmission goes on where the one before it ended, as in the family.
  nr: { <<: *harq, from: nr-code }

  # As the standard sends it: each transmission starts at a redundancy version.
  nr-versions:
    <<: *harq
    from: nr-code
    transmissions:
      - { n: 1290, redundancyVersion: 0 }
      - { n: 258, redundancyVersion: 2 }
      - { n: 516, redundancyVersion: 3 }
      - { n: 1032, redundancyVersion: 1 }
