# yaml-language-server: $schema=../schema/spec.schema.json
version: 1
description: >-
  From an audit to a floor, and back to the lift: two lifts of one base and girth, of which the second avoids the
  class that makes most of the floor of the first.
seed: 1
params:
  decoder: { rule: offset-min-sum, iterations: 20, quantizer: { kind: uniform, bits: 5, step: 0.5 } }
steps:
  base:
    use: protograph
    matrix: |
      1 1 1 1 1 1 1 1 1 1
      1 1 1 1 1 1 1 1 1 1
      1 1 1 1 1 1 1 1 1 1
  plain: { use: lift, from: base, size: 64, girth: 8 }
  avoiding: { use: lift, from: base, size: 64, girth: 8, avoid: [{ a: 6, b: 2 }] }
  audit: { use: trapping-sets, from: [plain, avoiding], maxSize: 8, maxUnsatisfied: 3, maxListed: 400 }
  curve:
    use: simulate
    from: audit
    channel: { kind: awgn, ebn0Db: { from: 3, to: 4, step: 0.5 } }
    decoder: $decoder
    stop: { frameErrors: 50 }
  floor:
    use: floor
    from: audit
    channel: { kind: awgn, ebn0Db: { from: 5, to: 6.25, step: 0.25 } }
    decoder: $decoder
    precision: 0.3
    maxFrames: 40000
    checkFrames: 2e6
  gain:
    use: compare
    from: floor
    baseline: { from: plain }
    fer: [1e-7, 1e-8]
    expect: { 'rows[0].gainDbLow': { min: 0 }, 'rows[1].gainDbLow': { min: 0.05 } }
