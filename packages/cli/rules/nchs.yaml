# The US National Center for Health Statistics' standards for proportions (Parker and others, 2017).
# Other results are not judged. What is flagged here, NCHS would footnote or send for statistical review.
# The limits agree with NCHS's R package surveytable. UNCONFIRMED against the published standard:
# that package exempts an estimate of 0 or 1 from the limits on width, and this file does not.
# NCHS's own programs cap the interval's effective sample size at the number of rows, and use that number for an
# estimate of 0. svyineq's Korn-Graubard interval does neither, so it is narrower where the design effect is under 1.
description: The NCHS data presentation standards for proportions
proportions:
  interval: korn-graubard
  level: 0.95
  flag:
    df_below: 8
    none_or_all: true
    complement_width_above: { times: 1.3, and_above: 0.05 }
  suppress:
    effective_n_below: 30
    width_from: 0.30
    relative_width_above: { times: 1.3, and_above: 0.05 }
