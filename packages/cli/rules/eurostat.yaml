# Eurostat's limits on sample size for estimates from EU-SILC.
# UNCONFIRMED: the limits come from secondary sources. Check them against the rules that came with your data.
# Eurostat's limits on item non-response are not applied.
description: Eurostat's limits on sample size for EU-SILC
flag: { n_below: 50 }
suppress: { n_below: 20 }
