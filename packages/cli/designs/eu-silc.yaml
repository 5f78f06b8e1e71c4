description: EU-SILC, one country and year, person rows with the household register's design columns
# For household rows, the weight is DB090.
# Unconfirmed: that your file has usable design columns. Where it lacks the stratum, DB050, the region, DB040, stands
# in, with a warning. If DB050 is there but empty, name DB040 alone. Where households are drawn directly DB060 is
# empty, and the household, DB030, is the PSU.
# The weights are calibrated. Add "calibration" if you know the country's variables.
type: multistage
weight: RB050
strata: DB050|DB040
clusters: [DB060]
