# The figures in years.test.ts, from R survey. u* is the numerical derivative in each weight. Run it from test/.
suppressMessages(library(survey))
old <- read.csv("data/households.csv")
new <- transform(old, income = income * (1.15 + 0.4 * sin(hh)) + 500)
d <- rbind(cbind(old, year = 0), cbind(new, year = 1))
mu <- function(w, year) weighted.mean(d$income, w * (d$year == year))
rural <- d$area == "rural"
local <- function(w, year) mu(w * rural, year)
severity <- function(w, year, z, scale = 1) weighted.mean(pmax(1 - scale * d$income / z, 0)^2, w * rural * (d$year == year))
# The severity with one year's Lorenz curve and one year's mean, at 60% of the old national mean.
at <- function(w, curve, mean) severity(w, curve, 0.6 * mu(w, 0), local(w, mean) / local(w, curve))
changes <- list(
  anchored = function(w) at(w, 1, 1) - at(w, 0, 0),
  growth = function(w) (at(w, 0, 1) - at(w, 0, 0) + at(w, 1, 1) - at(w, 1, 0)) / 2,
  redistribution = function(w) (at(w, 1, 0) - at(w, 0, 0) + at(w, 1, 1) - at(w, 0, 1)) / 2,
  yearly = function(w) (mu(w, 1) / 1.08 / mu(w, 0))^(1 / 5) - 1
)
for (name in names(changes)) {
  f <- changes[[name]]
  moved <- function(i, by) f(replace(d$weight, i, d$weight[i] + by))
  d$u <- sapply(seq_len(nrow(d)), function(i) (moved(i, 0.1) - moved(i, -0.1)) / 0.2)
  se <- function(strata) SE(svytotal(~u, svydesign(~psu, strata = strata, weights = ~weight, nest = TRUE, data = d)))
  cat(sprintf("%s: %.12g, independent %.9g, overlapping %.9g\n", name, f(d$weight), se(~ paste(year, stratum)), se(~stratum)))
}
