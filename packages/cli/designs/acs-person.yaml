description: US American Community Survey, PUMS person file
# Successive differences: 4/80 times the squared deviations from the estimate. Negative replicates keep their sign.
type: replicate
weight: PWGTP
replicates:
  columns: "PWGTP[0-9]*"
  count: 80
  method: sdr
