description: US American Community Survey, PUMS person file. Multiply incomes by ADJINC / 1000000
# Successive differences: 4/80 times the squared deviations from the estimate. Negative replicates keep their sign.
# Incomes are in the dollars of the month of interview. ADJINC, with six implied decimals, brings them to those of the
# file's last year: --y "PINCP * ADJINC / 1000000". Without it amounts are off, and in a five-year file every measure is.
type: replicate
weight: PWGTP
replicates:
  columns: "PWGTP[0-9]*"
  count: 80
  method: sdr
