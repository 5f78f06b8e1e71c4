description: US NHANES, one two-year cycle, examination variables
# Use the whole file, and select people with --where. Pooled cycles and subsamples need their own weights.
type: multistage
weight: WTMEC2YR
strata: SDMVSTRA
clusters: [SDMVPSU]
