# The standard of Chile's Instituto Nacional de Estadísticas for household surveys.
# A result that it calls "no fiable" is withheld, and one that is "poco fiable" is flagged.
# The limits agree with INE's R package calidad. UNCONFIRMED against the published standard.
# That package also holds other ratios under 1 to the curve. Here they are judged by their CV.
# Its test of a whole table, that half the results be reliable, is not applied.
description: INE Chile's standard for estimates from household surveys
flag: { cv_above: 0.15 }
suppress: { n_below: 60, df_below: 9, cv_above: 0.30 }
proportions:
  flag: { se_above_curve: 9 } # a standard error above min(p, 1 - p)^(2/3) / 9
  suppress: { n_below: 60, df_below: 9 }
