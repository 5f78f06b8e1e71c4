// The designs of well-known surveys. Each is the text of a design file, which a user may save and change.

const acs = (file: string, income: string, weight: string): string =>
  `description: US American Community Survey, PUMS ${file} file. Multiply incomes by ADJINC / 1000000
# Successive differences: 4/80 times the squared deviations from the estimate. Negative replicates keep their sign.
# Incomes are in the dollars of the month of interview. ADJINC, with six implied decimals, brings them to those of the
# file's last year: --y "${income} * ADJINC / 1000000". Without it amounts are off, and in a five-year file every measure is.
type: replicate
weight: ${weight}
replicates:
  columns: "${weight}[0-9]*"
  count: 80
  method: sdr
`;

export const READY_MADE: Readonly<Record<string, string>> = {
  "acs-household": acs("housing", "HINCP", "WGTP"),
  "acs-person": acs("person", "PINCP", "PWGTP"),

  "cps-asec-person": `description: US Current Population Survey, ASEC person file in CSV, with its replicate file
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
`,

  "eu-silc": `description: EU-SILC, one country and year, person rows with the household register's design columns
# For household rows, the weight is DB090.
# Unconfirmed: that your file has usable design columns. Where it lacks the stratum, DB050, the region, DB040, stands
# in, with a warning. If DB050 is there but empty, name DB040 alone. Where households are drawn directly DB060 is
# empty, and the household, DB030, is the PSU.
# The weights are calibrated. Add "calibration" if you know the country's variables.
type: multistage
weight: RB050
strata: DB050|DB040
clusters: [DB060]
`,

  hfcs: `description: ECB Household Finance and Consumption Survey, five implicates stacked, with the W file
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
`,

  "nhanes-exam": `description: US NHANES, one two-year cycle, examination variables
# Use the whole file, and select people with --where. Pooled cycles and subsamples need their own weights.
type: multistage
weight: WTMEC2YR
strata: SDMVSTRA
clusters: [SDMVPSU]
`,

  "nhanes-interview": `description: US NHANES, one two-year cycle, interview variables
# Use the whole file, and select people with --where. Pooled cycles and subsamples need their own weights.
type: multistage
weight: WTINT2YR
strata: SDMVSTRA
clusters: [SDMVPSU]
`,

  scf: `description: US Survey of Consumer Finances, summary extract, with its replicate file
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
`,

  "statcan-bootstrap": `description: Statistics Canada public-use file, with its bootstrap weights in a second file
# The variance is the mean of the squared deviations from the estimate.
# Names differ between surveys: "a|b" takes the first that the files have. They are unconfirmed for any one survey, so
# check its user guide. With no bsw.csv in the working directory, --design statcan-bootstrap uses statcan-bootstrap-one-file.
type: replicate
replicates:
  file: bsw.csv # for a fixed-width file, add "layout"
  key: PUMFID|PEFAMID|ADM_RNO|CASEID
  file_weight: FWGT|PWEIGHT|PFWEIGHT|FWEIGHT|WGHT_PER|WTPP
  columns: "BSW[0-9]*|BSW_[0-9]*|WTBS_[0-9]*"
  method: rao-wu
  # factor: 25 # for mean bootstrap weights: the number of samples in each, such as 25 in the General Social Survey
`,

  "statcan-bootstrap-one-file": `description: Statistics Canada public-use file that holds its bootstrap weights
# The variance is the mean of the squared deviations from the estimate.
# Names differ between surveys: "a|b" takes the first that the file has. They are unconfirmed for any one survey, so
# check its user guide.
type: replicate
weight: FWGT|PWEIGHT|PFWEIGHT|FWEIGHT|WGHT_PER|WTPP
replicates:
  columns: "BSW[0-9]*|BSW_[0-9]*|WTBS_[0-9]*"
  method: rao-wu
  # factor: 25 # for mean bootstrap weights: the number of samples in each, such as 25 in the General Social Survey
`,
};
