# Build it with "ldpc-forge build", edit it, and build again: only what changed will run.
# "ldpc-forge steps" lists the kinds of step, and "ldpc-forge steps lift" explains one.
version: 1
seed: 1
params: { z: 32 }
steps:
  base:
    use: protograph
    matrix: |
      0 2 0 0 1
      1 3 1 1 0
      2 1 2 1 0
    punctured: [1]
  threshold: { use: threshold, from: base }
  code: { use: lift, from: base, prelift: 4, size: $z, girth: 6 }
  facts:
    use: inspect
    from: code
    expect: { girth: { min: 6 } }
  curve:
    use: simulate
    from: code
    channel: { kind: awgn, ebn0Db: { from: 1, to: 3, step: 0.5 } }
    decoder:
      rule: offset-min-sum
      iterations: 30
      quantizer: { kind: uniform, bits: 6, step: 0.5 }
    stop: { frameErrors: 100, maxFrames: 1e5 }
  files: { use: export, from: code, formats: [alist, qc] }
