# Prints the expected values of regression.test.ts. Run from the repository's root.
suppressMessages(library(survey))
design <- svydesign(~psu, strata = ~stratum, weights = ~weight, nest = TRUE, data = read.csv("test/data/survey.csv"))
show <- function(fit) cat(sprintf("[%.12g, %.12g],", coef(fit), SE(fit)), "\n")
show(svyglm(income ~ age + wealth, design))
show(svyglm(I(income < 20000) ~ age + I(sex == "F"), design, family = quasibinomial, epsilon = 1e-14))
