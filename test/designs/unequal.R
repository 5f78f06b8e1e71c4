# The standard errors in unequal.test.ts, from R survey 4.1.1. Run it from test/.
suppressMessages(library(survey))
d <- read.csv("data/survey.csv")[1:600, ]
d$unit <- 100 * d$stratum + d$psu
# This version pairs Brewer's probabilities with the wrong PSUs unless the rows are sorted, and under Hartley-Rao drops
# a pair whose probabilities add up to exactly 1.
d <- d[order(d$unit), ]
d$p <- (d$unit %% 7 + 1) / 10.5
d$second <- d$id %% 3 != 0
d$women <- d$income * (d$sex == "F")
show <- function(name, design) {
  cat(sprintf("%s: %s\n", name, paste(sprintf("%.15g", SE(svytotal(~ income + women, design))), collapse = ", ")))
}
pps <- function(...) svydesign(~unit, strata = ~stratum, fpc = ~p, data = d, ...)
show("brewer", pps(pps = "brewer"))
show("overton", pps(pps = "overton"))
show("hartley-rao", pps(pps = HR()))

u <- aggregate(cbind(income, women) ~ unit + stratum + p, d, sum)
joint <- outer(u$p, u$p) * (1 - outer(u$stratum, u$stratum, "==") * (outer(u$unit, u$unit, "+") %% 4) / 20)
diag(joint) <- u$p
show("yates-grundy", svydesign(~1, fpc = ~p, data = u, pps = ppsmat(joint), variance = "YG"))

# It also needs first-phase strata of equal size: otherwise it takes another stratum's number of PSUs.
d$even <- rank(d$id) %% 2
d$N <- 5000
phases <- function(id, strata, fpc) {
  twophase(id = list(id, ~id), strata = list(strata, ~region), fpc = list(fpc, NULL), subset = ~second, data = d)
}
show("two phases, rows", phases(~id, NULL, ~N))
show("two phases, PSUs", phases(~unit, NULL, ~N))
show("two phases, strata", phases(~id, ~even, ~N))

residual <- lm.wfit(model.matrix(~ region + age, d), cbind(d$income, d$women), 1 / d$p)$residuals
show("brewer, calibrated", update(pps(pps = "brewer"), income = residual[, 1], women = residual[, 2]))
d$f <- (d$stratum %% 4) / 4
d$count <- ave(d$unit, d$stratum, FUN = function(x) length(unique(x))) / d$f
show("fractions", svydesign(~unit, strata = ~stratum, weights = ~weight, fpc = ~count, data = d))
