description: ECB Household Finance and Consumption Survey, five implicates stacked, with the W file
# Bootstrap: 1/999 times the squared deviations from the replicates' mean; implicates by Rubin's rules.
# A replicate can be wholly blank for a country. It is then left out for that country, and the others are scaled up.
# Estimate by country (--by sa0100) if that happens: a figure for several countries counts the blanks as 0.
# Unconfirmed: the name of the W file, and that it holds sa0100 and sa0010.
type: replicate
weight: hw0010
replicates:
  file: w.csv # change to your wave's file
  key: [sa0100, sa0010]
  columns: "wr[0-9]*"
  count: 1000
  blank: zero
  undefined: skip
  method: bootstrap
  center: mean
implicates:
  column: im0100
  original: 0 # the unimputed copy, which some files hold, is no implicate
