# yaml-language-server: $schema=../schema/spec.schema.json
version: 1
description: A code of rate 0.9 for 2 KB of NAND flash and a 32-bit checksum, with one hard read and with soft reads.
seed: 1
params:
  decoder: { rule: normalized-min-sum, iterations: 20, quantizer: { kind: uniform, bits: 6, step: 0.5 } }
steps:
  base: { use: protograph, matrix: [[4, 4, 4, 4, 4, 4, 4, 4, 4, 3]] }
  code: { use: lift, from: base, prelift: 4, size: 456, girth: 6 } # (18240, 16416)
  thresholds: { use: threshold, from: code, each: { channel.reads: [1, 2, 3, 7] } }
  curves:
    use: simulate
    from: code
    each: { channel.reads: [1, 2, 3, 7] }
    channel: { ebn0Db: { from: 3.6, to: 6, step: 0.1 } }
    decoder: $decoder
    stop: { frameErrors: 40, maxFrames: 5000, targetFer: 1e-2 }
    limits: [capacity]
