description: US American Community Survey, PUMS housing file. Multiply incomes by ADJINC / 1000000
# Successive differences: 4/80 times the squared deviations from the estimate. Negative replicates keep their sign.
# Incomes are in the dollars of the month of interview. ADJINC, with six implied decimals, brings them to those of the
# file's last year: --y "HINCP * ADJINC / 1000000". Without it amounts are off, and in a five-year file every measure is.
type: replicate
weight: WGTP
replicates:
  columns: "WGTP[0-9]*"
  count: 80
  method: sdr
