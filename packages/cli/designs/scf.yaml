description: US Survey of Consumer Finances, summary extract, with its replicate file
# A replicate weight is wt1b times mm, and a blank is 0. The sampling variance is 1/998 times the squared deviations
# from the replicates' mean, in the first implicate.
# The data need a column "implicate", which is y1 - 10 * yy1.
# The extract's wgt is a fifth of a family's weight: multiply it by 5 before estimating totals or using
# --variance linearized. The full public file has the whole weight, as x42001.
type: replicate
weight: wgt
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
  column: implicate
  sampling_variance: first
