description: EU-SILC, one country and year, person rows with the household register's design columns
# For household rows, the weight is DB090.
# Unconfirmed: that your file has usable design columns. Some releases leave DB050 empty: the region, DB040, is the
# usual stand-in. Where households are drawn directly DB060 is empty, and the household, DB030, is the PSU.
# The weights are calibrated. Add "calibration" if you know the country's variables.
type: multistage
weight: RB050
strata: DB050
clusters: [DB060]
