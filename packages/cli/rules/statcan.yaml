# Statistics Canada's release guidelines, by the coefficient of variation.
# UNCONFIRMED: the limits come from secondary sources, and each survey's user guide may set its own.
# Many surveys also ask for a least number of rows: add n_below under suppress.
description: Statistics Canada's limits on the coefficient of variation
flag: { cv_above: 0.166 }
suppress: { cv_above: 0.333 }
