# The design of survey.csv, an invented household survey.
type: multistage
weight: weight
strata: stratum
clusters: [psu]
