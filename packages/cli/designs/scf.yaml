description: US Survey of Consumer Finances, summary extract, with its replicate file
# A replicate weight is wt1b times mm, and a blank is 0. The sampling variance is 1/998 times the squared deviations
# from the replicates' mean, in the first implicate.
type: replicate
weight: wgt # in the full public file: x42001, without weight_scale
weight_scale: 5 # wgt adds up to the population over all five implicates
replicates:
  file: p22_rw1.dta # change to your year's file
  key: yy1
  columns: "wt1b[0-9]*"
  multipliers: "mm[0-9]*"
  count: 999
  blank: zero
  method: bootstrap
  center: mean
implicates:
  column: y1 - 10 * yy1
  sampling_variance: first
