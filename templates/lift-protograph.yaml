# "ldpc-forge steps lift-protograph" shows the pipeline and all its parameters.
version: 1
use: lift-protograph
params:
  matrix: |
    0 2 0 0 1
    1 3 1 1 0
    2 1 2 1 0
  punctured: [1]
  prelift: 4
  size: 32
