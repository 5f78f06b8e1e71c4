description: US American Community Survey, PUMS housing file
# Successive differences: 4/80 times the squared deviations from the estimate. Negative replicates keep their sign.
type: replicate
weight: WGTP
replicates:
  columns: "WGTP[0-9]*"
  count: 80
  method: sdr
