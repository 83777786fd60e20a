format: jb-book
root: book/index
parts:
  - caption: First samplers
    numbered: true
    chapters:
      - file: book/gibbs-sampler
      - file: book/why-it-works
      - file: book/bivariate-normal
      - file: book/mastitis
  - caption: Knowing that it is right
    numbered: true
    chapters:
      - file: book/check-your-loop
      - file: book/diagnostics
  - caption: Counts
    numbered: true
    chapters:
      - file: book/pumps
      - file: book/coal-mining
      - file: book/epidemic-change-point
  - caption: Regression
    numbered: true
    chapters:
      - file: book/linear-regression
      - file: book/variable-selection
  - caption: Hierarchies
    numbered: true
    chapters:
      - file: book/random-effects
      - file: book/nested-model
      - file: book/pigment-paste
  - caption: Latent variables
    numbered: true
    chapters:
      - file: book/two-stage-gibbs
      - file: book/probit
      - file: book/tobit
      - file: book/mixtures
      - file: book/missing-data
  - caption: Metropolis steps and beyond
    numbered: true
    chapters:
      - file: book/option-pricing
      - file: book/kernel-proposals
      - file: book/beyond-gibbs
      - file: book/disease-mapping
      - file: book/electricity-gibbs
      - file: book/electricity-filter
  - caption: Practice
    numbered: true
    chapters:
      - file: book/checking-a-sampler
      - file: book/your-own-data
  - caption: Reference
    chapters:
      - file: book/demos
      - file: book/teaching
      - file: book/slip-gallery
      - file: book/notation
      - file: book/data
      - file: book/api
      - file: book/further-reading
