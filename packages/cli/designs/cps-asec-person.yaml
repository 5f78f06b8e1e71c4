description: US Current Population Survey, ASEC person file in CSV, with its replicate file
# Successive differences: 4/160 times the squared deviations from the estimate.
# The full weight is pwwgt0 of the replicate file, because MARSUPWT in the person file is 100 times too large.
# The fixed-width replicate file has four implied decimals: describe it in a layout, and add "layout" under "replicates".
type: replicate
replicates:
  file: asec_csv_repwgt_2025.csv # change to your year's file
  key: [PH_SEQ, PPPOS]
  file_key: [h_seq, PPPOS]
  file_weight: pwwgt0
  columns: "pwwgt[1-9]*"
  count: 160
  method: sdr
